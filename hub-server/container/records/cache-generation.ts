import { randomId } from '../../support/text.js'
import { groupOf, type OpenRecord } from './entries.js'

// Each cache key holds its window's generation. That lives in the page's record, which every request reads anyway, so
// a new one drops the window's entries on every server at once.

interface CachingWindow {
  id: string
  portlet: { cache: unknown }
}

export const generationOf = (pageRecord: OpenRecord, window: CachingWindow): string | undefined =>
  pageRecord.entries.get(groupOf('cache', window.id))

export function dropCached(pageRecord: OpenRecord, windows: Iterable<CachingWindow>): Promise<void> | undefined {
  const cached = [...windows].filter(({ portlet }) => portlet.cache)
  if (cached.length) return pageRecord.saveNow(new Map(cached.map(({ id }) => [groupOf('cache', id), randomId()])))
}
