import { followLink } from '../../hub-protocol/link.js'
import type { PageState, WindowInfos } from '../../hub-protocol/page-state.js'
import { CONTROL, decodeState, encodeState, isHubKey } from '../../hub-protocol/page-url.js'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import { addValue, formatQuery, joinQueries, type Pair } from '../../hub-protocol/query.js'
import { PARAMETER } from '../../hub-protocol/request.js'

export { FORM_FIELD } from '../../hub-protocol/request.js'

/** Every URL that a window makes has this in its query. */
export const LINK_MARK = 'hub-window='

/** The query of a URL that a window has made. */
export class PortalLink {
  readonly windowId: string
  /** `login` is for a link of any kind that sends a visitor to the login first. */
  readonly kind: string
  readonly #windows: WindowInfos
  readonly #query: URLSearchParams

  constructor(windows: WindowInfos, query: string) {
    this.#windows = windows
    this.#query = new URLSearchParams(query)
    this.windowId = this.#query.get('hub-window') ?? ''
    this.kind = this.#query.has('hub-login') ? 'login' : (this.#query.get('hub-do') ?? 'render')
  }

  /** The page state that the URL itself holds. */
  get state(): PageState {
    return decodeState(this.#windows, [...this.#query])
  }

  get actionParameters(): PortletParameters {
    const parameters: PortletParameters = Object.create(null)
    for (const [key, value] of this.#query) {
      const name = key.slice(PARAMETER.length)
      if (key.startsWith(PARAMETER)) parameters[name] = addValue(parameters[name] ?? [], value)
    }
    return parameters
  }

  /** What the portlet has appended to the URL. */
  get appended(): Pair[] {
    return [...this.#query].filter(([key]) => !isHubKey(this.#windows, key))
  }

  /** Makes the link's own change to a state that may be newer than the link. */
  follow(state: PageState): PageState {
    return followLink(this.#windows, state, this.#query)
  }

  /** The link's query for another state. Its own change, and what was appended to it, stay as they are. */
  rebase(state: PageState): string {
    const own = [...this.#query].filter(([key]) => key.startsWith(CONTROL) || !isHubKey(this.#windows, key))
    return joinQueries([encodeState(this.follow(state)), formatQuery(own)])
  }
}
