import { assert, isKind, isString } from '../hub-protocol/checks.js'
import type { Reply } from '../hub-protocol/messages.js'
import { CONTROL, ownerOf } from '../hub-protocol/page-url.js'
import { formatQuery, joinQueries, parseQuery } from '../hub-protocol/query.js'
import { encodeControl } from '../hub-protocol/request.js'
import { splitUrl } from './address.js'
import { hubError } from './errors.js'
import { createHttpTransport, fetchReply, REDIRECTED } from './http-transport.js'
import { toHub } from './hub.js'
import { createPage } from './page.js'
import type { Call, Send, Transport } from './transport.js'
import type { ConnectOptions, Hub } from './types.js'
import { createWatchdog, type Watchdog } from './watchdog.js'

const DEFAULT_TIMEOUT_MS = 30_000

/**
 * Gives the hub of a portal page that isn't in this document, for a single-page app. The page state comes from the
 * query of `url`; if that has none and `history` is on, from the address.
 *
 * @example
 * const hub = await connect('/portal/shop', { headers: { authorization: `Bearer ${token}` } })
 * const cart = await hub.register('cart')
 */
export function connect(url: string | URL, options: ConnectOptions = {}): Promise<Hub> {
  const base = globalThis.location?.href
  assert(isString(url) || url instanceof URL, 'Expected the URL of a portal page')
  assert(
    base || URL.canParse(url),
    `"${url}" must be an absolute URL, since there is no document to resolve it against`,
  )
  assertOptions(options)
  return openHub(new URL(url, base), options)
}

function assertOptions(options: ConnectOptions): void {
  assert(isKind(options, 'Object'), 'The options must be an object')
  const { history = false, timeout = DEFAULT_TIMEOUT_MS } = options
  assert(typeof timeout === 'number' && timeout > 0, 'timeout must be a positive number of milliseconds')
  assert(history !== true || globalThis.history, 'history: true needs a browser: leave it off, or pass a router')
  assert(
    typeof history === 'boolean' ||
      [history?.url, history?.navigate, history?.subscribe].every((each) => typeof each === 'function'),
    'history must be true, false, or a router with the functions url, navigate and subscribe',
  )
}

/** Encoded anew, because the portal forgives a malformed escape only in the address of a page. */
function startingQuery(target: URL, { history }: ConnectOptions): string {
  const address = history === true ? location.href : history ? history.url() : ''
  // The app's own parameters, such as a login code, are none of the portal's business.
  const pairs = target.search
    ? parseQuery(target.search)
    : parseQuery(splitUrl(address)[1]).filter(([key]) => ownerOf(key))
  return formatQuery(pairs.filter(([key]) => !key.startsWith(CONTROL)))
}

async function readHeaders({ headers }: ConnectOptions, watchdog: Watchdog): Promise<Headers> {
  try {
    const result = new Headers(typeof headers === 'function' ? await headers() : headers)
    // Headers that an app shares with its JSON calls must not relabel the hub's form data.
    result.delete('content-type')
    return result
  } catch (cause) {
    watchdog.stop(Object.assign(hubError('network', `The headers option failed: ${cause}`), { cause }))
    throw cause
  }
}

async function openHub(target: URL, options: ConnectOptions): Promise<Hub> {
  const pageUrl = target.origin + target.pathname
  const query = joinQueries([startingQuery(target, options), encodeControl({ do: 'connect' })])

  const authorize = <T extends Pick<Call, 'watchdog' | 'send'>>(call: T): T & { send: Send } => ({
    ...call,
    async send(to, init, progress) {
      const full = { ...init, credentials: options.credentials, headers: await readHeaders(options, call.watchdog) }
      return call.send ? call.send(to, full, progress) : fetch(to, full)
    },
  })

  const watchdog = createWatchdog(options.timeout ?? DEFAULT_TIMEOUT_MS)
  const reply = await new Promise<Reply>((resolve, reject) => {
    // The signal ends a request, but not the wait for the app's headers.
    watchdog.signal.onabort = () => reject(watchdog.signal.reason)
    fetchReply(`${pageUrl}?${query}`, authorize({ watchdog })).then(resolve, reject)
  }).finally(watchdog.stop)
  // The portal redirects a path with a doubled or a closing slash, and a browser doesn't tell where to.
  const path = target.pathname.replace(/\/+(?=\/|$)/g, '') || '/'
  if (reply === REDIRECTED && path !== target.pathname)
    return openHub(new URL(target.origin + path + target.search), options)
  if (reply.error) {
    if (reply.error.code === 'login') globalThis.location?.assign(new URL(reply.redirect ?? target, pageUrl).href)
    throw hubError(reply.error.code, reply.error.message, reply.error.status)
  }
  if (!Array.isArray(reply.page?.windows)) throw hubError('unreadable', `${pageUrl} is not a portal page`)

  // The address that reached the portal is the one to keep: it may be that of a development server's proxy.
  const http = createHttpTransport(pageUrl, reply.page)
  const transport: Transport = {
    ...http,
    action: (call, ...rest) => http.action(authorize(call), ...rest),
    partialAction: (call, parameters) => http.partialAction(authorize(call), parameters),
    refresh: (call) => http.refresh(authorize(call)),
  }
  const page = createPage({ ...reply.page, url: pageUrl }, transport)
  for (const { id, renderData } of reply.windows ?? []) page.renderData.set(id, renderData)
  page.configure(options)
  return toHub(page)
}
