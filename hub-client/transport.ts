import type { Reply } from '../hub-protocol/messages.js'
import type { PageState, WindowInfo } from '../hub-protocol/page-state.js'
import type { PortletParameters } from '../hub-protocol/parameters.js'
import type { Cacheability, Control } from '../hub-protocol/request.js'
import type { Submission } from './forms.js'
import type { Watchdog } from './watchdog.js'

/** Does the job of `fetch`, and may report progress while the request goes out. */
export type Send = (url: string, init: RequestInit, progress: () => void) => Promise<Response>

/** One request on behalf of a page. */
export interface Call {
  state: PageState
  window?: WindowInfo
  /** The calling window, and the windows that want markup. */
  control: Control
  watchdog: Watchdog
  send?: Send
}

/** All that the hub needs of a portal's wire format. Failures are `HubError`s. */
export interface Transport {
  action(call: Call, parameters: PortletParameters, submission?: Submission): Promise<Reply>
  /** Gives the URL of a partial action, or the reply that refuses one. */
  partialAction(call: Call, parameters: PortletParameters): Promise<string | Reply>
  /** Reads what the URL of a partial action answered. */
  readToken(token: string | null): Reply
  refresh(call: Call): Promise<Reply>
  resourceUrl(
    state: PageState,
    window: WindowInfo,
    parameters: PortletParameters,
    cacheability: Cacheability,
    id: string | undefined,
  ): string
  /** Where the browser must go for this reply, if anywhere. */
  destination(reply: Reply, state: PageState): string | undefined
}
