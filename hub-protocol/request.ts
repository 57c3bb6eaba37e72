import { assert, isString } from './checks.js'
import { type PageState, stateOfWindow, type WindowInfo } from './page-state.js'
import { CONTROL, encodeState } from './page-url.js'
import type { PortletParameters } from './parameters.js'
import { formatQuery, joinQueries, type Pair, toPairs } from './query.js'

export type Cacheability = 'cacheLevelFull' | 'cacheLevelPortlet' | 'cacheLevelPage'

export const FULL = 'cacheLevelFull'
export const PORTLET = 'cacheLevelPortlet'
export const PAGE = 'cacheLevelPage'

/** From the least state to the most. */
export const CACHEABILITIES: readonly Cacheability[] = [FULL, PORTLET, PAGE]

/** The parameters that name an action. */
export const ACTION_NAMES = ['javax.portlet.action', 'jakarta.portlet.action'] as const

/** The start of the key of an action or resource parameter. */
export const PARAMETER = 'hub-param.'

/** The first field of the hub's own action requests: the call's parameters as JSON. */
export const CALL_FIELD = 'hub-call'

/** An optional field before that: the refused forms that the browser shows, as JSON pairs of window id and form. */
export const REFUSED_FIELD = 'hub-refused'

/** The hidden field of a GET form: the query that the browser would drop from the form's `action`. */
export const FORM_FIELD = 'hub-form'

/** What a URL asks for, beyond the page state. Each is a query parameter `hub-<name>`; see docs/formats.md. */
export interface Control {
  /** The window that made the URL. */
  window?: string
  /** Without it, the page. */
  do?: 'action' | 'resource' | 'partial' | 'token' | 'refresh' | 'connect' | 'live'
  /** The link leaves the window's other private parameters as they are. */
  copy?: 'all'
  /** Keys of the page state that the link sets or removes. */
  set?: string[]
  /** Log in first: `1`, or the portlet mode that the link leads to, which a visitor's page state can't hold. */
  login?: string
  id?: string
  cache?: Cacheability
  token?: string
  /** Answer with a message that holds state alone, or markup too. */
  reply?: 'state' | 'markup'
  /** The hub can read a reply whose slow windows follow line by line. */
  stream?: '1'
  /** Windows to send markup for, affected or not, with commas between them. */
  show?: string
  /** Windows that need no markup, likewise. */
  skip?: string
  /** Windows whose client is running, each with a colon and the mode of its markup. In that mode, its data will do. */
  data?: string
  /** The caller takes the errors of a refused form, so the form needn't wait for a render. */
  errors?: '1'
  /** A refresh that the user didn't ask for. It uses nothing up, and doesn't count as a use of the session. */
  quiet?: '1'
  /** Windows that need their `renderData` and their topics, but no markup. */
  tell?: string
  /** The version of a broadcast that the reply must include. */
  seen?: string
  /** Windows that have read something shared, each with a colon and its `data-reads`, and with commas between. */
  watch?: string
  /** Stands for the user whom the form or the app was served to. */
  user?: string
  /** The stamp of the page that the browser shows. */
  page?: string
}

export function encodeControl(control: Control, parameters: PortletParameters = {}): string {
  const pairs: Pair[] = []
  for (const name in control) {
    const values = control[name as keyof Control] ?? []
    for (const value of isString(values) ? [values] : values) pairs.push([CONTROL + name, value])
  }
  return formatQuery([...pairs, ...toPairs(PARAMETER, parameters)])
}

export const encodeRequest = (page: PageState, control: Control, parameters?: PortletParameters): string =>
  joinQueries([encodeState(page), encodeControl(control, parameters)])

/** What a resource of this cacheability may know of the page state. */
export const stateAt = (cacheability: Cacheability, page: PageState, window: WindowInfo): PageState =>
  cacheability === PAGE ? page : cacheability === PORTLET ? stateOfWindow(page, window) : new Map()

export function encodeResource(
  page: PageState,
  window: WindowInfo,
  parameters: PortletParameters,
  cacheability: Cacheability,
  id: string | undefined,
): string {
  assert(CACHEABILITIES.includes(cacheability), `Cacheability must be one of ${CACHEABILITIES.join(', ')}`)
  const cache = cacheability === PAGE ? undefined : cacheability
  return encodeRequest(
    stateAt(cacheability, page, window),
    { window: window.id, do: 'resource', id, cache },
    parameters,
  )
}
