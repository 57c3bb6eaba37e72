import { groupOf } from './entries.js'
import type { PortletWindow } from './page-view.js'
import { randomId } from './text.js'
import type { Visit } from './visit.js'

// Each cache key holds its window's generation. That lives in the page's record, which every request reads anyway, so
// a new one drops the window's entries on every server at once.

export const generationOf = (visit: Visit, window: PortletWindow): string | undefined =>
  visit.pageRecord.entries.get(groupOf('cache', window.id))

export function dropCached(visit: Visit, windows: Iterable<PortletWindow>): Promise<void> | undefined {
  const cached = [...windows].filter(({ portlet }) => portlet.cache)
  if (cached.length)
    return visit.pageRecord.saveNow(new Map(cached.map(({ id }) => [groupOf('cache', id), randomId()])))
}
