import { WatchedPromise } from '../../support/watched-promise.js'
import type { HonoExchange } from '../http/exchange.js'
import { declaredLength, readStream } from './bytes.js'
import { wasRead } from './host-reads.js'
import { assertLimit, type BodyLimits } from './limits.js'

/** The request, with a body that a handler can still read. */
async function withUnreadBody(exchange: HonoExchange): Promise<Request> {
  const { c } = exchange
  if (!wasRead(exchange)) return c.req.raw
  const { url, method, headers, signal } = c.req.raw
  return new Request(url, { method, headers, signal, body: await c.req.arrayBuffer() })
}

/** Parsed JSON takes many times its text's memory, so `text` and `json` get a limit. The other readers have none. */
function withTextLimit(exchange: HonoExchange, request: Request, limits: BodyLimits): Request {
  const clone = request.clone.bind(request)
  const readText = async (): Promise<string> => {
    if (request.bodyUsed) throw new TypeError("The request's body has already been read")
    assertLimit(limits, 'textBytes', declaredLength(exchange.c) ?? 0)
    let size = 0
    const meter = (chunk: Uint8Array): void => {
      size += chunk.length
      assertLimit(limits, 'textBytes', size)
    }
    return new TextDecoder().decode(await readStream(exchange, meter, request))
  }
  const method = (value: () => unknown): PropertyDescriptor => ({ value, configurable: true, writable: true })
  return Object.defineProperties(request, {
    text: method(() => WatchedPromise.of(readText())),
    json: method(() => WatchedPromise.of(readText().then(JSON.parse))),
    clone: method(() => withTextLimit(exchange, clone(), limits)),
  })
}

/** The request for a resource whose body is no form. */
export const toResourceRequest = async (exchange: HonoExchange, limits: BodyLimits): Promise<Request> =>
  withTextLimit(exchange, await withUnreadBody(exchange), limits)
