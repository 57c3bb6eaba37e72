import { isString } from '../../../hub-protocol/checks.js'
import type { Subscription } from '../../../hub-protocol/live.js'
import { listenerOf } from '../../container/request/live-windows.js'
import { HttpError } from '../../support/http-error.js'
import { readBytes } from '../body/bytes.js'
import { decodeText, refuseBody } from '../body/limits.js'
import { assertMethod } from '../guards/access.js'
import { assertSameSite } from '../guards/cross-site.js'
import type { HonoExchange, HttpCaller } from '../http/exchange.js'
import { send, unbuffered } from '../http/responses.js'

/** A topic's digest, and a proof if it is the only one of its window. */
const BYTES_PER_TOPIC = 200

const isSubscription = ({ topics, proof }: Subscription): boolean => isString(proof) && topics.every(isString)

async function readSubscriptions(exchange: HonoExchange): Promise<Subscription[]> {
  const most = Math.max(exchange.runtime.limits.liveTopics * BYTES_PER_TOPIC, 64 * 1024)
  let size = 0
  const meter = (chunk: Uint8Array): void => {
    size += chunk.length
    if (size > most) throw refuseBody(413, 'This connection asks for too many topics (limits.liveTopics)')
  }
  const text = decodeText(await readBytes(exchange, meter))
  try {
    const subscriptions: Subscription[] = JSON.parse(text)
    if (subscriptions.every(isSubscription)) return subscriptions
  } catch {
    // Broken JSON and a wrong shape are the same thing to the caller.
  }
  throw new HttpError(400, 'A live connection needs a JSON array of { topics, proof } as its body')
}

/** One stream serves all of a browser's tabs. It reads nothing from the store, so it keeps no session alive. */
export async function serveLive(caller: HttpCaller): Promise<Response> {
  const { exchange, runtime } = caller
  assertMethod(exchange, 'A live connection', ['POST'])
  assertSameSite(exchange.c, exchange.address, runtime.options.allowedOrigins)
  const stream = await runtime.broadcasts.subscribe(listenerOf(caller), await readSubscriptions(exchange))
  if (exchange.isClosing) runtime.broadcasts.endStreams()
  return send(exchange.c, stream, 200, { ...unbuffered('no-store'), 'content-type': 'text/event-stream' })
}
