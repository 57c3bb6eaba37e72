import type { PageState } from '../../../hub-protocol/page-state.js'
import type { PageRequest } from '../../definitions/page.js'
import type { User } from '../../definitions/values.js'
import type { Runtime } from '../deployment/runtime.js'
import type { VisiblePage } from '../deployment/visible-page.js'
import { applyChanges, type Changes, type OpenRecord } from '../records/entries.js'
import { SessionRecord, sessionRecordId } from '../records/session-record.js'
import type { ClientWatch } from './client-watch.js'
import type { Exchange } from './exchange.js'

/** Who asks for which page, before the store has been read. */
export interface AdmittedRequest<E extends Exchange = Exchange> {
  readonly runtime: Runtime
  readonly exchange: E
  readonly raw: Request
  readonly client: ClientWatch
  readonly user: User | undefined
  readonly locale: string
  readonly pathParameters: Readonly<Record<string, string>>
  readonly page: VisiblePage
  readonly state: PageState
}

/** One request for a page, with its stored data. It never changes: an action returns another. */
export interface PortalRequest<E extends Exchange = Exchange> extends AdmittedRequest<E> {
  readonly session: SessionRecord
  /** What administrators stored for the page, and what drops its cache entries. */
  readonly pageRecord: OpenRecord
  /** The user's preferences. A visitor has none, and uses the session. */
  readonly userRecord: OpenRecord | undefined
  /** Whose preferences were read. A login or logout changes `user`, and not this. */
  readonly firstUserId: string | undefined
}

export const toPageRequest = ({ raw, user, locale, pathParameters }: AdmittedRequest): PageRequest => ({
  request: raw,
  user,
  locale,
  pathParameters,
})

const NO_ENTRIES: ReadonlyMap<string, string> = new Map()

function openRecord({ store }: Runtime, id: string, entries = NO_ENTRIES): OpenRecord {
  const record = {
    entries,
    async saveNow(changes: Changes) {
      await store.write(id, changes)
      record.entries = applyChanges(new Map(record.entries), changes)
    },
  }
  return record
}

/** Reads the session and the preferences in one go, so that their getters can be synchronous. */
export async function openRequest<E extends Exchange>(request: AdmittedRequest<E>): Promise<PortalRequest<E>> {
  const { runtime, exchange, user, page } = request
  const { sessionId } = exchange
  const pageId = JSON.stringify(['page', page.id])
  const userId = user && JSON.stringify(['user', user.id, page.id])
  const ids = [pageId]
  if (userId) ids.push(userId)
  if (sessionId) ids.push(sessionRecordId(sessionId))
  const records = await runtime.store.read(ids)
  const record = sessionId ? records[ids.length - 1] : undefined
  return {
    ...request,
    session: new SessionRecord(runtime, sessionId && record ? { id: sessionId, record } : undefined, user?.id, (id) =>
      exchange.sendSessionId(id),
    ),
    pageRecord: openRecord(runtime, pageId, records[0]?.entries),
    userRecord: userId ? openRecord(runtime, userId, records[1]?.entries) : undefined,
    firstUserId: user?.id,
  }
}
