import type { Context } from 'hono'

/** The request's origin, if it is another one that the portal allows. */
export function allowedOrigin(c: Context, allowed: readonly string[] | undefined): string | undefined {
  const origin = allowed && c.req.header('origin')
  return origin && allowed.includes(origin) ? origin : undefined
}

/** Sets the CORS headers. Returns true for a preflight request, which needs nothing more. */
export function applyCors(c: Context, allowed: readonly string[] | undefined): boolean {
  if (!allowed) return false
  c.header('vary', 'Origin', { append: true })
  const origin = allowedOrigin(c, allowed)
  if (!origin) return false
  c.header('access-control-allow-origin', origin)
  c.header('access-control-allow-credentials', 'true')
  const method = c.req.method === 'OPTIONS' && c.req.header('access-control-request-method')
  if (!method) return false
  c.header('access-control-allow-methods', method)
  c.header('access-control-allow-headers', c.req.header('access-control-request-headers'))
  c.header('access-control-max-age', '600')
  return true
}
