import { randomId } from '../../support/text.js'
import { type Changes, groupOf, type OpenRecord } from './entries.js'

// Each cache key holds its window's generation. That lives in the page's record, which every request reads anyway, so
// a new one drops the window's entries on every server at once.

interface CachingWindow {
  id: string
  portlet: { cache: unknown }
}

export const generationOf = (pageRecord: OpenRecord, window: CachingWindow): string | undefined =>
  pageRecord.entries.get(groupOf('cache', window.id))

/** The changes to the page's record that drop these windows' entries. */
export function newGenerations(windows: Iterable<CachingWindow>): Changes {
  const cached = [...windows].filter(({ portlet }) => portlet.cache)
  return new Map(cached.map(({ id }) => [groupOf('cache', id), randomId()]))
}
