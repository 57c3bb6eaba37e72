import type { StatusCode } from 'hono/utils/http-status'
import type { WSEvents } from 'hono/ws'
import { PAGE, stateAt } from '../../../hub-protocol/request.js'
import { runResource } from '../../container/phases/resource.js'
import { announce } from '../../container/request/live-windows.js'
import { isEventStream, isHopByHop } from '../../support/responses.js'
import { readFields } from '../body/fields.js'
import { toInput } from '../body/input.js'
import { toResourceRequest } from '../body/unread.js'
import { findWindow } from '../guards/access.js'
import { assertSameSite } from '../guards/cross-site.js'
import { allowedOrigin } from '../http/cors.js'
import type { HonoExchange, HttpRequest } from '../http/exchange.js'
import { hasEtag, isHttp2, unbuffered } from '../http/responses.js'
import { addToHandshake, keepingLength } from '../http/runtimes.js'
import { invitesSharing, isForSharedCaches, toPrivate } from '../http/shared-caches.js'

const PRIVATE = 'private, no-cache'

/** The adapter's response must go back as it is, so the cookies are added to it. */
async function acceptSocket(exchange: HonoExchange, events: WSEvents, { headers }: Response): Promise<Response> {
  const cookies = [...exchange.c.newResponse(null).headers.getSetCookie(), ...headers.getSetCookie()]
  addToHandshake(exchange.c, cookies)
  const response = await exchange.upgrade(events)
  for (const cookie of cookies) response.headers.append('set-cookie', cookie)
  return response
}

/** What a resource shows may depend on the user, so a shared cache needs the portlet's word, and nothing against it. */
function copyHeaders({ c, runtime }: HonoExchange, response: Response, isPersonal: boolean): void {
  const defaults = isEventStream(response) ? unbuffered(PRIVATE) : { 'cache-control': PRIVATE }
  for (const [name, value] of Object.entries(defaults)) c.header(name, value)
  // Bun gives a text no type, and a browser would then take a user's text for HTML.
  if (response.body && !response.headers.has('content-type')) c.header('content-type', 'text/plain; charset=UTF-8')
  if (allowedOrigin(c, runtime.options.allowedOrigins))
    c.header('access-control-expose-headers', [...response.headers.keys()].join())
  for (const [name, value] of response.headers) {
    if ((isPersonal && isForSharedCaches(name)) || (isHttp2(c) && isHopByHop(name))) continue
    const text = isPersonal && name === 'cache-control' ? toPrivate(value) : value
    c.header(name, text, { append: name === 'set-cookie' || name === 'vary' })
  }
}

export async function serveResource(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  const { c, isUpgrade: wantsUpgrade } = exchange
  const { id, cache: cacheability = PAGE } = exchange.intent.control
  const { method } = c.req
  const { allowedOrigins } = request.runtime.options
  const isRead = (method === 'GET' || method === 'HEAD') && !wantsUpgrade
  if (!isRead && method !== 'OPTIONS') assertSameSite(c, exchange.address, allowedOrigins)
  const window = findWindow(request)
  const { limits } = window.portlet
  const input = toInput(request, window, await readFields(exchange, limits))
  const state = stateAt(cacheability, request.state, window)
  const raw = input.isForm ? request.raw : await toResourceRequest(exchange, limits)

  const isCacheable = isRead && !c.req.header('range')
  const { response, body, socket, isPersonal, topics } = await runResource({ ...request, raw, state }, window, {
    id,
    cacheability,
    input,
    isCacheable,
  })
  try {
    await request.session.save()
  } catch (error) {
    await body?.cancel()
    throw error
  }
  request.session.isSealed = true
  if (topics.length) await announce(request, topics)
  if (socket) {
    // Deno aborts a request once it has its response. The socket's own end tells when the client has left.
    request.client.detach()
    return acceptSocket(exchange, socket, response)
  }

  const isUnchanged =
    isRead && response.status === 200 && hasEtag(c.req.header('if-none-match'), response.headers.get('etag'))
  const isSent = method !== 'HEAD' && !isUnchanged
  // Nobody would read it, and its portlet would wait for ever.
  if (!isSent) await body?.cancel()

  copyHeaders(
    exchange,
    response,
    isPersonal ||
      request.session.cookie !== undefined ||
      (response.headers.has('set-cookie') && invitesSharing(response.headers)),
  )
  return c.newResponse(
    isSent ? await keepingLength(body, response) : null,
    (isUnchanged ? 304 : response.status) as StatusCode,
  )
}
