import { assert, isString } from '../../hub-protocol/checks.js'
import { dropResultsOf } from '../container/cache/result-cache.js'
import type { Runtime } from '../container/deployment/runtime.js'
import type { Site } from '../container/deployment/site.js'
import { type StoredPage, storedPagesId } from '../container/deployment/stored-pages.js'
import { toRealm } from '../container/live/topics.js'
import { textOf } from '../container/records/document-record.js'
import { logoutWatchOf } from '../container/records/logouts.js'
import { Records } from '../container/records/records.js'
import { seenSessionsOf } from '../container/records/seen-sessions.js'
import { OWNER, toMove } from '../container/records/stored-session.js'
import { pageId } from '../definitions/checks/page.js'
import type { StoredRecord } from '../definitions/store.js'

const BATCH = 500
const PER_PAGE = ['user', 'user-arrangement']

/** The records of the scope whose ids are these parts and one more. */
async function list(records: Records, ...parts: string[]): Promise<string[]> {
  const ids = (await records.storage.store.idsStartingWith?.(`${JSON.stringify(parts).slice(0, -1)},`)) ?? []
  return ids.filter((id) => id === records.id(...parts, JSON.parse(id)[parts.length]))
}

/** A session's id says nothing of its owner, so each has to be read. */
async function filterOwn(records: Records, ids: string[], isOwn: (record: StoredRecord) => boolean): Promise<string[]> {
  const own: string[] = []
  for (let start = 0; start < ids.length; start += BATCH) {
    const batch = ids.slice(start, start + BATCH)
    const found = await records.storage.store.read(batch)
    own.push(...batch.filter((_, at) => found[at] && isOwn(found[at])))
  }
  return own
}

async function findSessions(records: Records, userId: string): Promise<string[]> {
  const seen = [...seenSessionsOf(records.storage.store)].filter(
    ([id, owner]) => owner === userId && id === records.id('session', JSON.parse(id)[1]),
  )
  const isOwnMove = ({ entries }: StoredRecord): boolean =>
    [toMove(entries)?.from, toMove(entries)?.user].includes(userId)
  return [
    ...seen.map(([id]) => id),
    ...(await filterOwn(
      records,
      await list(records, 'session'),
      ({ entries }) => entries.get(OWNER) === JSON.stringify(userId),
    )),
    ...(await filterOwn(records, await list(records, 'moved'), isOwnMove)),
    ...(await list(records, 'started', 'user', userId)),
    records.id('logout', userId),
  ]
}

/** Only a store that can list its ids gives those of pages that no longer exist. */
async function findPageRecords(records: Records, site: Site, userId: string): Promise<string[]> {
  const [stored] = await records.storage.store.read([storedPagesId(records)])
  const pages = [
    ...site.contents.pages.map(pageId),
    ...(JSON.parse(textOf(stored) ?? '[]') as StoredPage[]).map(({ id }) => id),
  ]
  const listed = await Promise.all(PER_PAGE.map((kind) => list(records, kind, userId)))
  return [...listed.flat(), ...PER_PAGE.flatMap((kind) => pages.map((page) => records.id(kind, userId, page)))]
}

/** It rejects if the store fails, and can then be called again. */
export async function eraseUser(
  runtime: Runtime,
  site: Site,
  userId: string,
  givenScope: string | undefined,
): Promise<void> {
  const scope = givenScope ?? runtime.options.scope ?? ''
  assert(isString(userId) && userId, "eraseUser needs the user's id")
  assert(isString(scope), 'The portal\'s "scope" is a function, so name one: eraseUser(id, { scope })')
  const records = new Records(runtime, scope, (error) => runtime.report(error, { phase: 'request' }))
  const ids = new Set([...(await findSessions(records, userId)), ...(await findPageRecords(records, site, userId))])
  for (const id of ids) {
    await runtime.store.delete(id)
    seenSessionsOf(runtime.store).delete(id)
  }
  dropResultsOf(runtime, userId)
  logoutWatchOf(runtime).endAllOf(userId, scope)
  runtime.broadcasts.noteLogout(toRealm(scope), userId)
}
