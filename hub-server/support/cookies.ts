import { type CookieOptions, serialize } from 'hono/utils/cookie'
import { toText } from '../../hub-protocol/checks.js'
import { toAscii } from './text.js'

const PREFIXES = {
  secure: ['__Secure-', { secure: true }],
  host: ['__Host-', { secure: true, path: '/', domain: undefined }],
} as const

/** The value of a `Set-Cookie` header, as Hono's `setCookie` would write it. */
export function toCookie(name: string, value: string, options: CookieOptions = {}): string {
  const [prefix, required] = options.prefix ? PREFIXES[options.prefix] : ['']
  const text = toText(value, 'A cookie value')
  return toAscii(serialize(prefix + toText(name, 'A cookie name'), text, { path: '/', ...options, ...required }))
}

const attributeOf = (cookie: string, name: string): string | undefined =>
  new RegExp(`;\\s*${name}=([^;]*)`, 'i').exec(cookie)?.[1]

/** Does to cookies by name what a `Set-Cookie` value does to a browser's. */
export function keepCookie(jar: Map<string, string>, cookie: string): void {
  const [, name = '', value = ''] = /^([^=;]*)=([^;]*)/.exec(cookie) ?? []
  const maxAge = attributeOf(cookie, 'max-age')
  const hasEnded = maxAge ? Number(maxAge) <= 0 : Date.parse(attributeOf(cookie, 'expires') ?? '') < Date.now()
  if (hasEnded) jar.delete(name)
  else jar.set(name, value)
}

/** A copy without a body. Without a signal, it never aborts. */
export function copyRequest({ url, method, headers }: Request, signal?: AbortSignal): Request {
  const copy = new Request(url, { method, signal })
  // Given to the constructor, the cookies would be dropped by a test's DOM.
  for (const [name, value] of headers) copy.headers.set(name, value)
  return copy
}

/** The request as the browser will send it to `path`, once it has got these `Set-Cookie` values. */
export function withCookies(request: Request, cookies: readonly string[], path: string): Request {
  const reachesPath = (cookie: string): boolean =>
    `${path}/`.startsWith((attributeOf(cookie, 'path') ?? '').replace(/\/?$/, '/'))
  if (!cookies.some(reachesPath)) return request
  const jar = new Map<string, string>()
  for (const pair of request.headers.get('cookie')?.split(';').reverse() ?? []) keepCookie(jar, pair.trim())
  for (const cookie of cookies.filter(reachesPath)) keepCookie(jar, cookie)
  const copy = copyRequest(request, request.signal)
  copy.headers.set('cookie', [...jar].map((pair) => pair.join('=')).join('; '))
  return copy
}
