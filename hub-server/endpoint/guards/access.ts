import { MODE, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { formatQuery, joinQueries, type Pair } from '../../../hub-protocol/query.js'
import { encodeControl, FORM_FIELD } from '../../../hub-protocol/request.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import { HttpError, quote } from '../../support/http-error.js'
import type { AdmittedHttpRequest, HonoExchange } from '../http/exchange.js'

export function assertMethod({ c }: HonoExchange, what: string, methods: string[]): void {
  if (methods.includes(c.req.method)) return
  throw new HttpError(405, `${what} takes ${methods.join(' or ')}, not ${quote(c.req.method)}`, {
    headers: { allow: methods.join(', ') },
  })
}

/** The window that the request is for. One that the user may not see gets the same answer as one that doesn't exist. */
export function findWindow(request: AdmittedHttpRequest): PortletWindow {
  const { intent } = request.exchange
  const id = intent.control.window
  if (id === undefined) throw new HttpError(400, 'The URL names no window: hub-window is missing')
  const window = request.page.windows.get(id)
  if (!window) throw new HttpError(404, `This page has no window ${quote(id)}`, { reason: 'notFound' })
  // A page falls back on the defaults here. Running a handler in another mode than was meant could do harm.
  for (const [key, value] of [...intent.pairs, ...intent.appended]) {
    if (key === id + MODE && !window.modes.includes(value.toLowerCase())) {
      throw new HttpError(403, `Window "${id}" doesn't allow the portlet mode ${quote(value)}`)
    }
    if (key === id + WINDOW_STATE && !window.windowStates.includes(value.toLowerCase())) {
      throw new HttpError(400, `Window "${id}" has no window state ${quote(value)}`)
    }
  }
  return window
}

/** The query of the page in the state that the request names, also for the windows that only a login will show. */
export function requestedQuery({ intent: { control, pairs, formFields = [] } }: HonoExchange): string {
  const modeKey = control.window + MODE
  const mode: Pair[] = control.login && control.login !== '1' ? [[modeKey, control.login]] : []
  const state = [...pairs.filter(([key]) => !mode.length || key !== modeKey), ...mode]
  if (!formFields.length) return formatQuery(state)
  // The form is submitted again after the login, since only then is it known what its window shares.
  const link = joinQueries([formatQuery(state), encodeControl({ window: control.window })])
  return formatQuery([[FORM_FIELD, link], ...formFields])
}
