// What a runtime other than Node needs.
import type { Context } from 'hono'

const userAgent = globalThis.navigator?.userAgent ?? ''
const IS_WORKERD = userAgent === 'Cloudflare-Workers'
const IS_BUN = userAgent.startsWith('Bun/')
const MOST_BUFFERED_BYTES = 8 * 1024 * 1024

/** workerd drops a request's work when its client leaves, though other requests may wait for that: an `init`, or a turn. */
export function keepAlive<T>(c: Context, work: Promise<T>): Promise<T> {
  try {
    if (IS_WORKERD) c.executionCtx.waitUntil(work.catch(() => {}))
  } catch {
    // The host has called `fetch` without its context.
  }
  return work
}

/** Bun and workerd send any stream without its `Content-Length`. */
export async function keepingLength(
  body: ReadableStream | null,
  { headers }: Response,
): Promise<ReadableStream | ArrayBuffer | null> {
  const isShort = (IS_BUN || IS_WORKERD) && Number(headers.get('content-length') ?? Infinity) <= MOST_BUFFERED_BYTES
  return body && isShort ? new Response(body).arrayBuffer() : body
}

/** Hono's adapter for Bun sends the handshake by itself, with no headers of ours. */
export function addToHandshake(c: Context, cookies: string[]): void {
  const server = IS_BUN && cookies.length > 0 && (c.env?.server ?? c.env)
  if (!server?.upgrade) return
  const headers = new Headers(cookies.map((cookie): [string, string] => ['set-cookie', cookie]))
  c.env = {
    server: { upgrade: (request: Request, options: object) => server.upgrade(request, { ...options, headers }) },
  }
}
