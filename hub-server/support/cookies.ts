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
