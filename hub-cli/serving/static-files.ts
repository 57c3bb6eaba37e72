import type { HttpBindings } from '@hono/node-server'
import { serveStatic } from '@hono/node-server/serve-static'
import { Hono } from 'hono'

export type Fetch = (request: Request, env: object) => Response | Promise<Response>

/** A dot file is never served, but for those in `.well-known`. */
export const isPublic = (path: string): boolean => !/(^|\/)\.(?!well-known\/)/.test(path)

/** The decoded path of a GET or HEAD, without its first slash. */
export function filePathOf({ method }: Request, env: object): string {
  const [path = ''] =
    method === 'GET' || method === 'HEAD' ? ((env as HttpBindings).incoming.url ?? '').split('?', 1) : []
  try {
    return decodeURIComponent(path.slice(1))
  } catch {
    return ''
  }
}

export function serveFolder(root: string, cacheControlOf: (path: string) => string): Fetch {
  return new Hono()
    .use((c, next) => {
      c.header('cache-control', cacheControlOf(c.req.path))
      c.header('x-content-type-options', 'nosniff')
      return next()
    })
    .use(serveStatic({ root })).fetch
}
