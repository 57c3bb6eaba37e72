import { HttpError } from '../../support/http-error.js'
import type { HonoExchange } from '../http/exchange.js'

const IN_HONO = 'read it through c.req, not c.req.raw'
const IN_NODE = "mount the portal before any body parser, such as express.urlencoded() or Fastify's own"

/** It tells the developer both ways, since the first sign may be a form that does nothing. */
export function usedUp(exchange: HonoExchange, fix: string = IN_NODE): HttpError {
  const message = `The host has used up the request's body: ${fix}`
  exchange.report(new TypeError(message))
  return new HttpError(500, message)
}

/** True when the host's middleware has read the body, and Hono has a copy. It throws if the host went around Hono. */
export function wasRead(exchange: HonoExchange): boolean {
  const { req, env } = exchange.c
  if (req.raw.bodyUsed && !Object.keys(req.bodyCache).length) throw usedUp(exchange, IN_HONO)
  if (req.raw.bodyUsed) return true
  // Express and its kin leave what they have parsed in `body`. Node's adapter can do with a `rawBody`.
  const { readableDidRead, body, rawBody } = env?.incoming ?? {}
  if (readableDidRead && body !== undefined && !ArrayBuffer.isView(rawBody)) throw usedUp(exchange)
  return false
}
