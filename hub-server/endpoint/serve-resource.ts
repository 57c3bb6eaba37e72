import type { StatusCode } from 'hono/utils/http-status'
import { PAGE, stateAt } from '../../hub-protocol/request.js'
import { runResource } from '../container/resource-phase.js'
import { isEventStream } from '../container/resource-streams.js'
import type { Visit } from '../container/visit.js'
import { findWindow } from './access.js'
import { checkSite } from './cross-site.js'
import type { Exchange } from './exchange.js'
import { readInput } from './input.js'

const withoutWeakness = (etag: string): string => etag.trim().replace(/^W\//, '')

export function hasEtag(ifNoneMatch: string | undefined, etag: string | null): boolean {
  return (
    !!etag && !!ifNoneMatch?.split(',').some((each) => [withoutWeakness(etag), '*'].includes(withoutWeakness(each)))
  )
}

export async function serveResource(exchange: Exchange, visit: Visit): Promise<Response> {
  const { c, isUpgrade: wantsUpgrade } = exchange
  const { id, cache: cacheability = PAGE } = exchange.intent.control
  const { method } = c.req
  const isRead = (method === 'GET' || method === 'HEAD') && !wantsUpgrade
  if (!isRead && method !== 'OPTIONS') checkSite(c, exchange.address, visit.runtime.options.allowedOrigins)
  const window = findWindow(exchange, visit)
  const input = await readInput(exchange, visit, window)
  visit.state = stateAt(cacheability, visit.state, window)

  const isCacheable = isRead && !c.req.header('range')
  const { response, body, isUpgrade } = await runResource(visit, window, { id, cacheability, input, isCacheable })
  try {
    await visit.session.save()
  } catch (error) {
    await body?.cancel()
    throw error
  }
  visit.session.isSealed = true
  if (isUpgrade) return response

  const isUnchanged =
    isRead && response.status === 200 && hasEtag(c.req.header('if-none-match'), response.headers.get('etag'))
  const isSent = method !== 'HEAD' && !isUnchanged
  // Nobody would read it, and its portlet would wait for ever.
  if (!isSent) await body?.cancel()

  // What a resource shows may depend on the user, so a shared cache needs the portlet's word before it keeps one.
  if (!response.headers.has('cache-control')) c.header('cache-control', 'private, no-cache')
  if (isEventStream(response)) c.header('x-accel-buffering', 'no')
  for (const [name, value] of response.headers)
    c.header(name, value, { append: name === 'set-cookie' || name === 'vary' })
  return c.newResponse(isSent ? body : null, (isUnchanged ? 304 : response.status) as StatusCode)
}
