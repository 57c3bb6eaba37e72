import type { Context } from 'hono'
import { toBytes } from '../../support/text.js'

const LINGER_MS = 2000

/**
 * Node closes the socket as soon as a last response ends. A client that is still sending then gets a reset, and never
 * sees why. So the whole answer goes out at once, but its end waits a little, unless the client leaves first.
 */
export function linger(c: Context, text: string): string | ReadableStream<Uint8Array> {
  if (c.env?.incoming?.complete !== false) return text
  const bytes = toBytes(text)
  c.header('content-length', `${bytes.length}`)
  let timer: ReturnType<typeof setTimeout>
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes)
      timer = setTimeout(() => controller.close(), LINGER_MS)
    },
    cancel: () => clearTimeout(timer),
  })
}
