import { EDITOR_WINDOW } from '../../../hub-protocol/messages.js'
import { BACK } from '../../../hub-protocol/page-link.js'
import { type PageState, PUBLIC } from '../../../hub-protocol/page-state.js'
import { decodeState } from '../../../hub-protocol/page-url.js'
import { type Pair, withQuery } from '../../../hub-protocol/query.js'
import { resolvePage, type Viewer } from '../../container/deployment/resolve-page.js'
import type { PageMatch } from '../../container/deployment/site.js'
import type { VisiblePage } from '../../container/deployment/visible-page.js'
import { Records } from '../../container/records/records.js'
import { ClientWatch } from '../../container/request/client-watch.js'
import { isUserTag, userTagOf } from '../../container/request/user-tag.js'
import type { User } from '../../definitions/values.js'
import { SOME_USER, userOfStamp } from '../../page/description.js'
import { HttpError } from '../../support/http-error.js'
import { type AdmittedHttpRequest, type HonoExchange, type HttpCaller, toUser } from '../http/exchange.js'
import { chooseLocale } from '../http/locale.js'
import { probeOf } from '../http/probe.js'
import { expectsReply } from '../http/responses.js'
import { requestedQuery } from './access.js'

async function askForScope(exchange: HonoExchange): Promise<string> {
  const { scope = '' } = exchange.runtime.options
  const given = typeof scope === 'function' ? await exchange.inTime('scope', scope(exchange.c)) : scope
  // Going on without one would put every tenant's data in one place.
  if (typeof given !== 'string')
    throw new TypeError(`The "scope" option of createPortal must give a string, but gave ${given}`)
  return given
}

export async function askForUser(exchange: HonoExchange): Promise<User | undefined> {
  const { c, runtime, known } = exchange
  known.user = toUser(probeOf(c)?.user ?? (await exchange.inTime('user', runtime.options.user?.(c))))
  return known.user
}

export async function askForLocale(exchange: HonoExchange): Promise<string> {
  const { c, runtime, known } = exchange
  known.locale = chooseLocale(
    runtime,
    await exchange.inTime('locale', runtime.options.locale?.(c)),
    c.req.header('accept-language'),
  )
  return known.locale
}

/** Asks the host who is calling, and for which tenant. */
export async function identify(exchange: HonoExchange): Promise<HttpCaller> {
  const { c, runtime } = exchange
  if (runtime.options.scope) exchange.scope = await askForScope(exchange)
  const user = runtime.options.user || probeOf(c) ? await askForUser(exchange) : undefined
  const records = new Records(runtime, exchange.scope, (error) => exchange.report(error), exchange)
  return { runtime, exchange, records, user }
}

/** The tag of the user whom the request's page, form or app was served to. */
function servedTo({ intent: { control } }: HonoExchange): string | undefined {
  return [control.user, userOfStamp(control.page)].find(isUserTag)
}

/** A form must not be saved under whoever has logged in since it was shown. */
export function assertSameUser(caller: HttpCaller): void {
  const tag = servedTo(caller.exchange)
  if (!tag || tag === SOME_USER || tag === userTagOf(caller)) return
  throw new HttpError(
    409,
    "This action didn't run, because another user has logged in since the page was loaded. Load it again.",
    { reason: 'otherUser' },
  )
}

/** The answer for a visitor who has to log in first. */
async function loginNeeded(exchange: HonoExchange, mayOpen: boolean): Promise<HttpError> {
  const { control } = exchange.intent
  const canLogIn = !!exchange.runtime.options.authenticate
  const isFromPage = expectsReply(control) && control.page !== undefined
  // Without a login page to send them to, someone whose login has expired gets the page as visitors see it.
  if (isFromPage && mayOpen && !canLogIn)
    return new HttpError(401, 'The login has expired', {
      code: 'login',
      redirect: withQuery(exchange.pageUrl, requestedQuery(exchange)),
    })
  // The hub of a portal page knows its state best, and loads the page in it, which comes back here.
  const isSent = canLogIn && !isFromPage && control.do !== 'resource'
  const redirect = isSent ? await exchange.loginUrl(requestedQuery(exchange)) : undefined
  return new HttpError(401, 'Log in first', { code: canLogIn || isFromPage ? 'login' : 'http', redirect })
}

/** One object, so that what is worked out for it is too. */
const NO_STATE: PageState = new Map()

/** A bookmark may name a public parameter by any of its aliases. One that no window has is left out, unless it is passing through. */
function readState({ windows, sharedNames }: VisiblePage, pairs: Pair[], sticky: readonly string[] = []): PageState {
  if (!pairs.length) return NO_STATE
  const prefix = `${PUBLIC}.`
  return decodeState(
    windows,
    pairs.flatMap(([key, value]): Pair[] => {
      if (!key.startsWith(prefix)) return [[key, value]]
      const given = key.slice(prefix.length)
      const name = sharedNames.get(given) ?? (given === BACK || sticky.includes(given) ? given : undefined)
      return name === undefined ? [] : [[prefix + name, value]]
    }),
  )
}

/** An app has no editor. The editor's state says which layer it shows, and so which windows the page has. */
export function editorFor({ intent }: HonoExchange, state: readonly Pair[]): Viewer['editor'] {
  if (intent.control.do === 'connect') return 'none'
  return state.some(([key, value]) => key === `${EDITOR_WINDOW}.edit` && value === 'shared') ? 'shared' : 'own'
}

/** Decides what the caller may see of the page. Throws if that is nothing. */
export async function admit(
  caller: HttpCaller,
  { page: definition, pathParameters }: PageMatch,
): Promise<AdmittedHttpRequest> {
  const { exchange, runtime, user } = caller
  const { c, site, intent } = exchange
  const mayOpen = site.mayOpen(definition, user)
  if (!user && (!mayOpen || intent.control.login || servedTo(exchange))) throw await loginNeeded(exchange, mayOpen)
  if (!mayOpen) throw new HttpError(403, 'You lack the role that this page needs')

  const { raw } = c.req
  const locale = await askForLocale(exchange)
  Object.freeze(pathParameters)
  const page = await resolvePage(site, definition, {
    request: raw,
    user,
    locale,
    pathParameters,
    runtime,
    records: caller.records,
    editor: editorFor(exchange, intent.pairs),
  })
  const state = readState(page, [...intent.pairs, ...intent.appended], runtime.options.stickyParameters)
  // Spelled out, since V8 is slow to add properties to a spread object.
  return {
    exchange,
    runtime,
    user,
    records: caller.records,
    raw,
    client: new ClientWatch(raw),
    locale,
    pathParameters,
    page,
    state,
  }
}
