import { MODE, POP_UP, type StateGroup, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { encodeGroup } from '../../../hub-protocol/page-url.js'
import { encodeControl } from '../../../hub-protocol/request.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import { encodedStateOf, withAmpersand } from '../../container/request/encoded-state.js'
import type { PortalRequest } from '../../container/request/portal-request.js'
import { escapeText, flat } from '../../support/markup.js'
import { themeHtml } from './texts.js'

const DEFAULTS = { [MODE]: 'view', [WINDOW_STATE]: 'normal' }
const STANDARD_STATES = ['minimized', 'normal', 'maximized']

/** A link that changes the window's mode or window state and nothing else, without the rest of the page state. */
interface Control {
  /** Set if it changes the mode. */
  mode: string | undefined
  /** The mode and the window state that it leads to, as a query in HTML. */
  query: string
  /** From the end of the page state in its `href`. */
  rest: string
}

const toHtmlQuery = (id: string, group: StateGroup): string => escapeText(withAmpersand(encodeGroup(id, group)))

const parametersIn = (group: StateGroup): StateGroup =>
  Object.fromEntries(Object.entries(group).filter(([key]) => key.startsWith('.')))

/** A window's title bar in one language, mode and window state. The present mode and state are there too, but hidden. */
export class TitleBar {
  readonly #id: string
  readonly #start: string
  readonly #controls: Control[]

  /** `title` is HTML. */
  constructor(
    request: PortalRequest,
    { id, modes, windowStates }: PortletWindow,
    title: string,
    mode: string,
    state: string,
  ) {
    const present = { [MODE]: mode, [WINDOW_STATE]: state }
    function toControl(key: keyof typeof DEFAULTS, choice: string): Control {
      const kind = key.slice(1)
      const chosen = Object.entries({ ...present, [key]: choice }).filter(
        ([name, value]) => value !== DEFAULTS[name as typeof key],
      )
      const change = escapeText(encodeControl({ window: id, copy: 'all', set: [id + key] }))
      const target = choice === 'print' ? ' target="_blank"' : ''
      const closes = state === POP_UP && key === WINDOW_STATE && choice === 'normal'
      const label = themeHtml(request, closes ? 'window.close' : `${kind}.${choice}`)
      const hidden = choice === present[key] ? ' hidden' : ''
      return {
        mode: key === MODE ? choice : undefined,
        query: toHtmlQuery(id, Object.fromEntries(chosen.map(([name, value]) => [name, [value]]))),
        rest: flat`${change}" data-${kind}="${escapeText(choice)}" rel="nofollow"${target} aria-label="${label}: ${title}"${hidden}>${label}</a>`,
      }
    }
    this.#id = id
    this.#start = flat`<div class="portlet-bar"><h2 class="portlet-title">${title}</h2><div class="portlet-controls">`
    this.#controls = [
      ...(modes.length > 1 ? modes : []).map((each) => toControl(MODE, each)),
      ...[...windowStates.slice(STANDARD_STATES.length), ...STANDARD_STATES].map((each) =>
        toControl(WINDOW_STATE, each),
      ),
    ]
  }

  /** `nextModes` narrows the modes on offer. */
  toHtml({ state, exchange }: PortalRequest, nextModes: string[] | undefined): string {
    const own = state.get(this.#id)
    // In a canonical query, a window's parameters come first, then its mode, then its state.
    const { before, after } = encodedStateOf(state).around(this.#id)
    const start = `<a href="${escapeText(`${exchange.pageUrl}?${before}`)}${own ? toHtmlQuery(this.#id, parametersIn(own)) : ''}`
    const end = after && escapeText(after)
    let markup = this.#start
    for (const { mode, query, rest } of this.#controls)
      if (!mode || !nextModes || nextModes.includes(mode)) markup += start + query + end + rest
    return `${markup}</div></div>`
  }
}
