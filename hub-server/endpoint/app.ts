import { type Context, Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { withQuery } from '../../hub-protocol/query.js'
import type { Deployer } from '../container/deployment/deployer.js'
import type { Runtime } from '../container/deployment/runtime.js'
import { ASSETS_SEGMENT, segmentsOf } from '../definitions/checks/page.js'
import { HttpError } from '../support/http-error.js'
import { releaseBody } from './body/budget.js'
import { serveFile } from './handlers/files.js'
import { isMisspelled, parsePublicUrl, pathOfPage, readAddress } from './http/address.js'
import { applyCors } from './http/cors.js'
import { HonoExchange } from './http/exchange.js'
import { readIntent } from './http/intent.js'
import { send, sendError } from './http/responses.js'
import { serve } from './serve.js'

function toHttpError(c: Context, runtime: Runtime, error: unknown): HttpError {
  if (error instanceof HttpError) return error
  // The host's own way to answer from a hook.
  if (error instanceof HTTPException) throw error
  runtime.report(error, { phase: 'request', request: c.req.raw })
  return new HttpError(500, 'The portal failed to serve this request')
}

/** One route serves all, since pages come and go while Hono's router is fixed after its first request. */
export function createApp(runtime: Runtime, deployer: Deployer): Hono {
  const { publicUrl, allowedOrigins } = runtime.options
  const parsedPublicUrl = publicUrl === undefined ? undefined : parsePublicUrl(publicUrl)

  return new Hono().all('*', async (c, next) => {
    const { site } = deployer
    const address = readAddress(c, parsedPublicUrl)
    const isFile = address.segments[0] === ASSETS_SEGMENT
    const match = isFile ? undefined : site.matchPage(address.segments)
    if (!match && !isFile) return next()

    const intent = readIntent(address.query)
    const release = site.inFlight.add()
    let exchange: HonoExchange | undefined
    try {
      if (applyCors(c, allowedOrigins)) return c.body(null, 204)
      if (deployer.isClosed)
        throw new HttpError(503, 'The portal is shutting down', {
          headers: { 'retry-after': '5', connection: 'close' },
        })
      const pattern = match ? segmentsOf(match.page.path) : address.segments.map(() => ':')
      if (isMisspelled(address, pattern))
        return send(c, null, 308, {
          location: withQuery(pathOfPage(address, address.segments, pattern), address.query),
        })
      if (!match) return await serveFile(c, site, address.segments.slice(1))
      exchange = new HonoExchange(c, runtime, deployer, address, intent, pattern)
      return await serve(exchange, match)
    } catch (error) {
      return sendError(c, intent.control, toHttpError(c, runtime, error))
    } finally {
      if (exchange) releaseBody(exchange)
      if (exchange?.finished) exchange.finished.then(release)
      else release()
    }
  })
}
