import { arrangeInCode, type Layer } from '../container/deployment/arrangement.js'
import { arrangementId, layOver } from '../container/deployment/resolve-page.js'
import { type StoredPage, toDefinition } from '../container/deployment/stored-pages.js'
import { textOf } from '../container/records/document-record.js'
import type { PortalRequest } from '../container/request/portal-request.js'

/** The stored pages with their windows, as the JSON that `readPages` reads. They keep their ids, and so their preferences. */
export async function exportPages(
  { records, exchange: { site } }: PortalRequest,
  prefix: string,
  pages: StoredPage[],
): Promise<string> {
  const layers = pages.length ? await records.read(pages.map(({ id }) => arrangementId(records, id))) : []
  const definitions = pages.map((page, index) => {
    const layer: Layer = JSON.parse(textOf(layers[index]) ?? '{}')
    const arranged = layOver(site, arrangeInCode(new Map(), []), layer)
    const windows = Object.fromEntries(layer.added?.filter(([id]) => arranged.windows.has(id)) ?? [])
    return { ...toDefinition(site, prefix, page), editable: undefined, windows, layout: arranged.rows }
  })
  return `${JSON.stringify({ pages: definitions }, null, 2)}\n`
}
