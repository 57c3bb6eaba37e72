import type { Runtime } from '../../container/deployment/runtime.js'
import { oncePer } from '../../support/collections.js'
import { HttpError } from '../../support/http-error.js'
import type { HonoExchange } from '../http/exchange.js'

/** A body of up to this size is never refused for the sake of others. */
export const SMALL_BODY = 64 * 1024

const totalOf = oncePer((_: Runtime) => ({ bytes: 0 }))

/** Counts a request's body against `limits.totalUploadBytes`. One that is alone in memory may pass that limit. */
export function reserveBody(exchange: HonoExchange, size: number): void {
  const { runtime, bodyBytes } = exchange
  if (size <= SMALL_BODY || bodyBytes === undefined) return
  const total = totalOf(runtime)
  const others = total.bytes - bodyBytes
  const limit = runtime.limits.totalUploadBytes
  if (others > 0 && others + size > limit) {
    const error = new RangeError(`The uploads in memory would pass ${limit} bytes (limits.totalUploadBytes)`)
    exchange.report(error)
    throw new HttpError(
      503,
      'The portal is busy with other uploads, and has done nothing with this one. Try again shortly.',
      {
        reason: 'busy',
        headers: { 'retry-after': '5', connection: 'close' },
      },
    )
  }
  total.bytes = others + size
  exchange.bodyBytes = size
}

/** Comes when the request has its answer. What a resource reads after that is no longer counted. */
export function releaseBody(exchange: HonoExchange): void {
  if (exchange.bodyBytes) totalOf(exchange.runtime).bytes -= exchange.bodyBytes
  exchange.bodyBytes = undefined
}
