import { EDITOR_WINDOW } from '../../../hub-protocol/messages.js'
import { pageId, toWindowDefinition } from '../../definitions/checks/page.js'
import type { Layout, PageDefinition, PageRequest, Windows } from '../../definitions/page.js'
import type { Awaitable, User } from '../../definitions/values.js'
import { oncePer } from '../../support/collections.js'
import { textOf } from '../records/document-record.js'
import type { Records } from '../records/records.js'
import { type Arrangement, applyLayer, arrangeInCode, type Layer } from './arrangement.js'
import { catalogueOf } from './catalogue.js'
import type { Runtime } from './runtime.js'
import type { Site } from './site.js'
import { buildPage, type Editing, isDynamic, readDefinitions, type VisiblePage } from './visible-page.js'

export interface Viewer extends PageRequest {
  runtime: Runtime
  records: Records
  /** Whether to give the page its editor, and whether an administrator has asked that for the layer that users start from. */
  editor: 'none' | 'own' | 'shared'
}

export const adminRoleOf = ({ options }: Pick<Runtime, 'options'>): string => options.adminRole ?? 'admin'

export const arrangementId = (records: Records, page: string, user?: User): string =>
  user ? records.id('user-arrangement', user.id, page) : records.id('arrangement', page)

export const layOver = (site: Site, below: Arrangement, layer: Layer): Arrangement =>
  applyLayer(below, layer, (name) => catalogueOf(site).get(name)?.definition)

/** The windows that every page has are not one page's to arrange. */
function arrangeDefinitions(
  site: Site,
  windows: Windows,
  layout: Layout,
  { options: { header = [] } }: Runtime,
): Arrangement {
  const common = Object.entries(site.contents.windows).filter(([id]) => !Object.hasOwn(windows, id))
  const entries = [...Object.entries(windows), ...common].map(([id, value]) => {
    const isFixed = !Object.hasOwn(windows, id) || header.includes(id)
    return [id, { ...toWindowDefinition(value), ...(isFixed && { locked: true }) }] as const
  })
  return arrangeInCode(new Map(entries), layout, header)
}

async function resolveEditable(site: Site, page: PageDefinition, viewer: Viewer): Promise<VisiblePage> {
  const { runtime, records, user, editor } = viewer
  const isAdmin = !!user?.roles.includes(adminRoleOf(runtime))
  const isOwn = page.editable === 'user' && !!user && !(isAdmin && editor === 'shared')
  const ids = [arrangementId(records, pageId(page)), ...(isOwn ? [arrangementId(records, pageId(page), user)] : [])]
  const [{ windows, layout }, found] = await Promise.all([
    readDefinitions(site, page, viewer, runtime),
    records.read(ids),
  ])
  const [shared = {}, own = {}] = found.map((record): Layer => JSON.parse(textOf(record) ?? '{}'))

  const inCode = arrangeDefinitions(site, windows, layout, runtime)
  const [below, layer] = isOwn ? [layOver(site, inCode, shared), own] : [inCode, shared]
  const arranged = layOver(site, below, layer)
  const hasEditor = editor !== 'none' && (isOwn || isAdmin)
  const definitions = {
    ...Object.fromEntries(arranged.windows),
    ...(hasEditor && { [EDITOR_WINDOW]: { portlet: runtime.pageEditor, titleBar: false } }),
  }
  const editing: Editing = { recordId: ids.at(-1) as string, isOwn, isAdmin, below, layer }
  return {
    ...buildPage(site, page, definitions, arranged.rows, user, runtime),
    editing: hasEditor ? editing : undefined,
  }
}

/** A fixed page looks the same to all users with the same roles, so a site remembers what some of them see. */
const fixedPages = oncePer((_: Site) => new Map<string, VisiblePage>())
const MOST_FIXED_PAGES = 1000

export function resolvePage(site: Site, page: PageDefinition, viewer: Viewer): Awaitable<VisiblePage> {
  const { runtime, user } = viewer
  if (page.editable) return resolveEditable(site, page, viewer)
  if (isDynamic(page))
    return readDefinitions(site, page, viewer, runtime).then(({ windows, layout }) =>
      buildPage(site, page, windows, layout, user, runtime),
    )
  const known = fixedPages(site)
  if (known.size > MOST_FIXED_PAGES) known.clear()
  const key = user ? JSON.stringify([page.path, user.roles]) : page.path
  if (!known.has(key))
    known.set(key, buildPage(site, page, page.windows as Windows, (page.layout ?? []) as Layout, user, runtime))
  return known.get(key) as VisiblePage
}
