import { isString } from '../hub-protocol/checks.js'
import { joinQueries } from '../hub-protocol/query.js'
import { encodeControl } from '../hub-protocol/request.js'
import { splitUrl } from './address.js'
import { hubError } from './errors.js'
import { createHttpTransport, fetchReply } from './http-transport.js'
import { toHub } from './hub.js'
import { createPage } from './page.js'
import type { Call, Send, Transport } from './transport.js'
import type { ConnectOptions, Hub } from './types.js'
import { createWatchdog } from './watchdog.js'

const DEFAULT_TIMEOUT_MS = 30_000

/**
 * Gives the hub of a portal page that isn't in this document, for a single-page app. The page state comes from the
 * query of `url`; if that has none and `history` is on, from the address.
 *
 * @example
 * const hub = await connect('/portal/shop', { headers: { authorization: `Bearer ${token}` } })
 * const cart = await hub.register('cart')
 */
export async function connect(url: string | URL, options: ConnectOptions = {}): Promise<Hub> {
  if (!isString(url) && !(url instanceof URL)) throw new TypeError('Expected the URL of a portal page')
  const { history, timeout = DEFAULT_TIMEOUT_MS } = options
  const target = new URL(url, globalThis.location?.href)
  const address = history === true ? location.href : history ? history.url() : ''
  const state = (target.search.slice(1) || splitUrl(address)[1]).split('&').filter((pair) => !pair.startsWith('hub-'))
  const pageUrl = target.origin + target.pathname
  const query = joinQueries([...state, encodeControl({ do: 'connect' })])

  const authorize = <T extends Partial<Call>>(call: T): T & { send: Send } => ({
    ...call,
    async send(to, init, progress) {
      const { headers, credentials } = options
      const full = { ...init, credentials, headers: typeof headers === 'function' ? await headers() : headers }
      return call.send ? call.send(to, full, progress) : fetch(to, full)
    },
  })

  const watchdog = createWatchdog(timeout)
  const reply = await fetchReply(`${pageUrl}?${query}`, authorize({ watchdog })).finally(watchdog.stop)
  if (reply.error) {
    if (reply.error.code === 'login') globalThis.location?.assign(new URL(reply.redirect ?? target, pageUrl).href)
    throw hubError(reply.error.code, reply.error.message, reply.error.status)
  }
  if (!Array.isArray(reply.page?.windows)) throw hubError('unreadable', `${pageUrl} is not a portal page`)

  // The address that reached the portal is the one to keep: it may be that of a development server's proxy.
  const http = createHttpTransport(pageUrl, undefined)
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
