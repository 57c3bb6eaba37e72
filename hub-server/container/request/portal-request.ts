import type { WSEvents } from 'hono/ws'
import type { PageState } from '../../../hub-protocol/page-state.js'
import type { PageRequest } from '../../definitions/page.js'
import type { User } from '../../definitions/values.js'
import type { Runtime } from '../deployment/runtime.js'
import type { PageView } from '../deployment/visible-page.js'
import { applyChanges, type Changes, type RecordView } from '../records/entries.js'
import { SessionRecord, sessionRecordId } from '../records/session-record.js'
import type { EncodedState } from './encoded-state.js'

/** All that the container needs of the HTTP exchange. */
export interface Host {
  /** The page's address and the portal's, as markup should have them. */
  readonly pageUrl: string
  readonly portalUrl: string
  urlOfPage(segments: readonly string[]): string
  /** Makes one of those absolute. */
  absolute(url: string): string
  readonly nonce: string | undefined
  readonly sessionId: string | undefined
  sendSessionId(id: string | undefined): void
  login(name: string, password: string): Promise<User | undefined>
  logout(): Promise<void>
  loginUrl(returnUrl: string): Promise<string>
  upgrade(events: WSEvents): Promise<Response>
}

/** One request's stay on a page. */
export interface Visit extends PageRequest {
  readonly runtime: Runtime
  readonly host: Host
  readonly view: PageView
  state: PageState
  encodedState?: EncodedState
  readonly session: SessionRecord
  /** What administrators stored for the page, and what drops its cache entries. */
  readonly pageRecord: RecordView
  /** The user's preferences. A visitor has none, and uses the session. */
  readonly userRecord: RecordView | undefined
  /** Whose preferences were read. A login or logout changes `user`, and not this. */
  readonly firstUserId: string | undefined
  /** Those of the handlers' signals, which all abort when the client leaves. */
  controllers?: Set<AbortController>
  isAborted?: boolean
}

const NO_ENTRIES: ReadonlyMap<string, string> = new Map()

function viewRecord({ store }: Runtime, id: string, entries = NO_ENTRIES): RecordView {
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
export async function openVisit(
  runtime: Runtime,
  host: Host,
  request: PageRequest,
  view: PageView,
  state: PageState,
): Promise<Visit> {
  const { sessionId } = host
  const { user } = request
  const pageId = JSON.stringify(['page', view.id])
  const userId = user && JSON.stringify(['user', user.id, view.id])
  const ids = [pageId]
  if (userId) ids.push(userId)
  if (sessionId) ids.push(sessionRecordId(sessionId))
  const records = await runtime.store.read(ids)
  const record = sessionId ? records[ids.length - 1] : undefined
  return {
    request: request.request,
    user,
    locale: request.locale,
    pathParameters: request.pathParameters,
    runtime,
    host,
    view,
    state,
    session: new SessionRecord(runtime, sessionId && record ? { id: sessionId, record } : undefined, user?.id, (id) =>
      host.sendSessionId(id),
    ),
    pageRecord: viewRecord(runtime, pageId, records[0]?.entries),
    userRecord: userId ? viewRecord(runtime, userId, records[1]?.entries) : undefined,
    firstUserId: user?.id,
  }
}

/** Tells the visit's handlers that the client has left. */
export function abortVisit(visit: Visit): void {
  visit.isAborted = true
  for (const controller of visit.controllers ?? []) controller.abort()
}

/** A controller that aborts when the client leaves. However many there are, the request gets one listener. */
export function followClient(visit: Visit): AbortController {
  const controller = new AbortController()
  const { signal } = visit.request
  if (!visit.controllers) {
    visit.controllers = new Set()
    signal.addEventListener('abort', () => abortVisit(visit), { once: true })
  }
  visit.controllers.add(controller)
  if (visit.isAborted || signal.aborted) controller.abort()
  return controller
}
