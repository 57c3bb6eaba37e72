import type { Reply } from '../../hub-protocol/messages.js'
import type { PageState, WindowInfo } from '../../hub-protocol/page-state.js'
import type { Control } from '../../hub-protocol/request.js'
import type { Watchdog } from './watchdog.js'

/** Does the job of `fetch`, and may report progress while the request goes out. */
export type Send = (url: string, init: RequestInit, progress: () => void) => Promise<Response>

/** Makes a call ask for markup too. */
export interface MarkupRequest {
  control: Control
  /** Fields of the hub's own, which only a server that takes a key knows. */
  fields?: Record<string, unknown>
  /** Resolves when the reply's outcome has come, though some windows' markup may follow. */
  unpack(response: Response, watchdog: Watchdog): Promise<ReceivedReply>
}

/** One request on behalf of a page. */
export interface Call {
  state: PageState
  window?: WindowInfo
  markup?: MarkupRequest
  /** Set if the caller shows the errors of a refused form itself. */
  takesErrors?: boolean
  watchdog: Watchdog
  send?: Send
}

/** The markup that follows a reply. */
export interface LateMarkup {
  /** Rejects with a `HubError` if the reply breaks off first. */
  of(id: string): Promise<string>
  cancel(): void
}

export interface ReceivedReply extends Reply {
  late?: LateMarkup
}
