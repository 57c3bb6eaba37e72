import type { Context } from 'hono'
import { within } from '../../support/awaitable.js'
import type { HonoExchange } from '../http/exchange.js'
import { reserveBody, SMALL_BODY } from './budget.js'
import { usedUp } from './host-reads.js'
import { malformed, refuseBody } from './limits.js'

/** Sees each chunk as it arrives, and throws to stop the reading. */
export type Meter = (chunk: Uint8Array) => void

export const declaredLength = (c: Context): number | undefined => {
  const length = Number(c.req.header('content-length') ?? Number.NaN)
  return length >= 0 ? length : undefined
}

function waitFor<T>({ runtime }: HonoExchange, read: Promise<T>): Promise<T> {
  const { handlerMs } = runtime.limits
  const cutShort = (): never => {
    throw malformed('is cut short')
  }
  return within(handlerMs, read.catch(cutShort), () => {
    throw refuseBody(408, `The body stopped arriving for ${handlerMs} ms (limits.handlerMs)`)
  })
}

export async function readStream(
  exchange: HonoExchange,
  meter: Meter,
  { body, signal } = exchange.c.req.raw,
): Promise<Uint8Array<ArrayBuffer>> {
  const { handlerMs } = exchange.runtime.limits
  // One buffer, since a list of chunks would let a client that sends single bytes take far more than the limit.
  let bytes = new Uint8Array()
  if (!body) return bytes
  const reader = body.getReader()
  const stop = (): void => void reader.cancel().catch(() => {})
  let size = 0
  let deadline = Infinity
  signal.addEventListener('abort', stop)
  try {
    while (!signal.aborted) {
      // A client that keeps trickling must not keep a closing portal up.
      if (exchange.isClosing) deadline = Math.min(deadline, Date.now() + handlerMs)
      if (Date.now() > deadline) throw refuseBody(503, 'The portal is shutting down')
      const { done, value } = await waitFor(exchange, reader.read())
      if (done) break
      meter(value)
      reserveBody(exchange, size + value.length)
      if (size + value.length > bytes.length) {
        const larger = new Uint8Array(Math.max(size + value.length, 2 * size))
        larger.set(bytes)
        bytes = larger
      }
      bytes.set(value, size)
      size += value.length
    }
  } finally {
    signal.removeEventListener('abort', stop)
  }
  if (signal.aborted) throw malformed('is cut short')
  if (!size && declaredLength(exchange.c) && exchange.c.env?.incoming) throw usedUp(exchange)
  return bytes.subarray(0, size)
}

async function readWhole(exchange: HonoExchange, meter: Meter): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(await waitFor(exchange, exchange.c.req.arrayBuffer()))
  meter(bytes)
  return bytes
}

/** Reads a form's body for as long as the meter agrees and the client keeps sending. */
export async function readBytes(exchange: HonoExchange, meter: Meter): Promise<Uint8Array<ArrayBuffer>> {
  const { c } = exchange
  const length = declaredLength(c)
  const incoming = c.env?.incoming
  const wasTouched = !!incoming?.readableDidRead
  // Node's adapter is much faster without a stream, and its HTTP parser holds a body to the declared length.
  const isSmall = !!incoming && !wasTouched && (length ?? Infinity) <= SMALL_BODY
  const bytes = await (isSmall || c.req.raw.bodyUsed ? readWhole(exchange, meter) : readStream(exchange, meter))
  if (!bytes.length && (length || wasTouched)) throw usedUp(exchange)
  return bytes
}
