import type { PageState } from '../../../hub-protocol/page-state.js'
import type { User } from '../../definitions/values.js'
import type { Runtime } from '../deployment/runtime.js'
import { storedPagesId, withStoredPages } from '../deployment/stored-pages.js'
import type { VisiblePage } from '../deployment/visible-page.js'
import { textOf } from '../records/document-record.js'
import { findSession, idsToFind, type SessionHolder } from '../records/find-session.js'
import { LastingRecord } from '../records/lasting-record.js'
import type { Records } from '../records/records.js'
import { SessionRecord } from '../records/session-record.js'
import type { ClientWatch } from './client-watch.js'
import type { Exchange } from './exchange.js'
import { Reads } from './reads.js'

/** Who has sent a request. */
export interface Caller<E extends Exchange = Exchange> {
  readonly runtime: Runtime
  readonly exchange: E
  readonly records: Records
  readonly user: User | undefined
}

/** A request for a page that its user may open, before the store has been read. */
export interface AdmittedRequest<E extends Exchange = Exchange> extends Caller<E> {
  readonly raw: Request
  readonly client: ClientWatch
  readonly locale: string
  readonly pathParameters: Readonly<Record<string, string>>
  readonly page: VisiblePage
  readonly state: PageState
}

/** One request for a page, with its stored data. It never changes: an action returns another. */
export interface PortalRequest<E extends Exchange = Exchange> extends AdmittedRequest<E> {
  readonly session: SessionRecord
  /** What administrators stored for the page, and what drops its cache entries. */
  readonly pageRecord: LastingRecord
  /** The user's preferences. A visitor has none, and uses the session. */
  readonly userRecord: LastingRecord | undefined
  /** Whose preferences were read. A login or logout changes `user`, and not this. */
  readonly firstUserId: string | undefined
  readonly reads: Reads
}

/** Reads the session and the preferences in one go, so that their getters can be synchronous. */
export async function openRequest<E extends Exchange>(
  request: AdmittedRequest<E>,
  { isAction = false, cookieId = request.exchange.sessionId, browserId }: Partial<SessionHolder> = {},
): Promise<PortalRequest<E>> {
  const { records, exchange, user, page } = request
  const { arrivedAt, userAgent } = exchange
  const holder: SessionHolder = { records, userId: user?.id, cookieId, userAgent, browserId, arrivedAt, isAction }
  const pageId = records.id('page', page.id)
  const userId = user && records.id('user', user.id, page.id)
  const lastingIds = userId ? [pageId, userId] : [pageId]
  const { storedPages } = request.runtime.options
  // Links and the navigation need them, and this way they cost no round trip.
  if (storedPages) lastingIds.push(storedPagesId(records))
  const found = await records.read([...lastingIds, ...idsToFind(holder)])
  if (storedPages) exchange.site = withStoredPages(exchange.site, storedPages, textOf(found[lastingIds.length - 1]))
  const foundSession = await findSession(holder, found.slice(lastingIds.length))
  const session = new SessionRecord(holder, foundSession, (id) => exchange.sendSessionId(id))
  if (user && session.needsNewId) {
    await session.logIn(user.id)
    await session.save()
    session.discard()
  }
  return {
    session,
    pageRecord: new LastingRecord(records, pageId, found[0]?.entries),
    userRecord: userId ? new LastingRecord(records, userId, found[1]?.entries) : undefined,
    firstUserId: user?.id,
    reads: new Reads(),
    // Last, since V8 is slow to add properties to a spread object.
    ...request,
  }
}

/** False for a response that nobody may ever see. */
export function willBeSeen({ raw, client }: PortalRequest): boolean {
  const purpose = raw.headers.get('sec-purpose') ?? raw.headers.get('purpose') ?? raw.headers.get('x-moz')
  return raw.method !== 'HEAD' && !purpose?.includes('prefetch') && !client.hasLeft
}
