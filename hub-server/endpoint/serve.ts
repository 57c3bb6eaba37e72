import { type PageState, PUBLIC } from '../../hub-protocol/page-state.js'
import { CONTROL, decodeState } from '../../hub-protocol/page-url.js'
import type { Pair } from '../../hub-protocol/query.js'
import type { PageMatch } from '../container/deployment/site.js'
import { isAllowed, resolvePage, type VisiblePage } from '../container/deployment/visible-page.js'
import { ClientWatch } from '../container/request/client-watch.js'
import { openRequest } from '../container/request/portal-request.js'
import { wasLoggedIn } from '../page/description.js'
import { HttpError } from '../support/http-error.js'
import { askForLogin, requestedAddress } from './guards/access.js'
import { serveAction } from './handlers/action.js'
import { serveConnect, serveRefresh, serveToken } from './handlers/hub.js'
import { serveForm, servePage } from './handlers/page.js'
import { serveResource } from './handlers/resource.js'
import { type HonoExchange, toUser } from './http/exchange.js'
import { assertIntent } from './http/intent.js'
import { chooseLocale } from './http/locale.js'
import { sendError } from './http/responses.js'

const HANDLERS = {
  action: serveAction,
  partial: serveAction,
  resource: serveResource,
  token: serveToken,
  refresh: serveRefresh,
  connect: serveConnect,
}

/** The limit is on the page's own address. What a link or request adds to that may be as long again. */
function assertUrlLength({ address: { length, query }, runtime }: HonoExchange, isForm: boolean): void {
  const limit = runtime.limits.urlLength
  if (length <= limit) return
  const added = query.split('&').reduce((sum, pair) => sum + (pair.startsWith(CONTROL) ? pair.length + 1 : 0), 0)
  // A GET form holds the state in a field, where its escapes are escaped again.
  if (length - added > limit || added > limit * (isForm ? 3 : 1)) {
    throw new HttpError(
      414,
      `The URL is too long: it has ${length} characters, and the limit is ${limit} (limits.urlLength)`,
    )
  }
}

/** A bookmark may name a public parameter by any of its aliases. One that no window has is left out. */
function readState({ windows, sharedNames }: VisiblePage, pairs: Pair[]): PageState {
  const prefix = `${PUBLIC}.`
  return decodeState(
    windows,
    pairs.flatMap(([key, value]): Pair[] => {
      if (!key.startsWith(prefix)) return [[key, value]]
      const name = sharedNames.get(key.slice(prefix.length))
      return name === undefined ? [] : [[prefix + name, value]]
    }),
  )
}

/** Decides who is asking and what they may see, then hands the request on. */
export async function serve(exchange: HonoExchange, { page, pathParameters }: PageMatch): Promise<Response> {
  const { c, runtime, site, intent } = exchange
  const { options } = runtime
  const { control, formFields } = intent
  assertUrlLength(exchange, !!formFields)
  assertIntent(intent, exchange.address.query)

  const user = options.user && toUser(await options.user(c))
  const mayOpen = isAllowed(page.roles, user)
  if (!user && (!mayOpen || control.login || wasLoggedIn(control.page))) {
    // Without a login page to send them to, someone whose login has expired gets the page as visitors see it.
    const isPublicPage = mayOpen && !options.authenticate && control.page !== undefined
    return isPublicPage
      ? sendError(
          c,
          control,
          new HttpError(401, 'The login has expired', { code: 'login' }),
          requestedAddress(exchange),
        )
      : askForLogin(exchange)
  }
  if (!mayOpen) throw new HttpError(403, 'You lack the role that this page needs')

  const chosen = options.locale && (await options.locale(c))
  const locale = chooseLocale(runtime, chosen, c.req.header('accept-language'))
  const raw = c.req.raw
  Object.freeze(pathParameters)
  const visible = await resolvePage(site, page, { request: raw, user, locale, pathParameters }, runtime)
  const state = readState(visible, [...intent.pairs, ...intent.appended])
  const client = new ClientWatch(raw)
  const request = await openRequest({
    runtime,
    exchange,
    raw,
    client,
    user,
    locale,
    pathParameters,
    page: visible,
    state,
  })
  if (control.do) return HANDLERS[control.do](request)
  return formFields ? serveForm(request, formFields) : servePage(request)
}
