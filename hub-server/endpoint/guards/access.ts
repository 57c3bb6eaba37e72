import { MODE, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { formatQuery, joinQueries, type Pair, withQuery } from '../../../hub-protocol/query.js'
import { encodeControl, FORM_FIELD } from '../../../hub-protocol/request.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import type { Visit } from '../../container/request/portal-request.js'
import { quote, Refusal } from '../../support/http-error.js'
import type { Exchange } from '../http/exchange.js'
import { expectsReply, sendRedirect, sendRefusal } from '../http/responses.js'

export function checkMethod({ c }: Exchange, what: string, methods: string[]): void {
  if (methods.includes(c.req.method)) return
  throw new Refusal(405, `${what} takes ${methods.join(' or ')}, not ${quote(c.req.method)}`, {
    headers: { allow: methods.join(', ') },
  })
}

/** The window that the request is for. One that the user may not see gets the same answer as one that doesn't exist. */
export function findWindow({ intent }: Exchange, visit: Visit): PortletWindow {
  const id = intent.control.window
  if (id === undefined) throw new Refusal(400, 'The URL names no window: hub-window is missing')
  const window = visit.view.windows.get(id)
  if (!window) throw new Refusal(404, `This page has no window ${quote(id)}`)
  // A page falls back on the defaults here. Running a handler in another mode than was meant could do harm.
  for (const [key, value] of [...intent.pairs, ...intent.appended]) {
    if (key === id + MODE && !window.modes.includes(value.toLowerCase())) {
      throw new Refusal(403, `Window "${id}" doesn't allow the portlet mode ${quote(value)}`)
    }
    if (key === id + WINDOW_STATE && !window.windowStates.includes(value.toLowerCase())) {
      throw new Refusal(400, `Window "${id}" has no window state ${quote(value)}`)
    }
  }
  return window
}

/** The page in the state that the request names, also for the windows that only a login will show. */
export function requestedAddress({ pageUrl, intent: { control, pairs, formFields = [] } }: Exchange): string {
  const modeKey = control.window + MODE
  const mode: Pair[] = control.login && control.login !== '1' ? [[modeKey, control.login]] : []
  const state = [...pairs.filter(([key]) => !mode.length || key !== modeKey), ...mode]
  if (!formFields.length) return withQuery(pageUrl, formatQuery(state))
  // The form is submitted again after the login, since only then is it known what its window shares.
  const link = joinQueries([formatQuery(state), encodeControl({ window: control.window })])
  return withQuery(pageUrl, formatQuery([[FORM_FIELD, link], ...formFields]))
}

/** Answers a visitor who has to log in first. */
export async function askForLogin(exchange: Exchange): Promise<Response> {
  const { c, runtime } = exchange
  const { control } = exchange.intent
  const canLogIn = !!runtime.options.authenticate
  const isFromPage = expectsReply(control) && control.page !== undefined
  const refusal = new Refusal(401, 'Log in first', { code: canLogIn || isFromPage ? 'login' : 'http' })
  // The hub of a portal page knows its state best, and loads the page in it, which comes back here.
  if (!canLogIn || isFromPage || control.do === 'resource') return sendRefusal(c, control, refusal)
  const url = await exchange.loginUrl(exchange.absolute(requestedAddress(exchange)))
  return expectsReply(control) ? sendRefusal(c, control, refusal, url) : sendRedirect(c, control, url)
}
