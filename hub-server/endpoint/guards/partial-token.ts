import { HttpError } from '../../support/http-error.js'
import { randomId, toBytes, toHex } from '../../support/text.js'
import type { AdmittedHttpRequest } from '../http/exchange.js'

// A token is its end time and a signature, whose key is a secret in that browser's cookie. So any server can check it
// without a store, and a token that leaks through a log is of no use in another browser, window or hour.

const COOKIE = 'portlet-hub-key'
const LIFETIME_MS = 60 * 60_000
const TOKEN = /^([0-9a-z]{1,11})\.([0-9a-f]{64})$/

const toKey = (secret: string): Promise<CryptoKey> =>
  crypto.subtle.importKey('raw', toBytes(secret), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign', 'verify'])

const claims = (request: AdmittedHttpRequest, end: string): Uint8Array<ArrayBuffer> =>
  toBytes(
    JSON.stringify([
      end,
      request.page.id,
      request.pathParameters,
      request.exchange.intent.control.window,
      request.user?.id,
    ]),
  )

export async function issueToken(request: AdmittedHttpRequest): Promise<string> {
  const { exchange } = request
  const known = exchange.readId(COOKIE)
  const secret = known ?? randomId()
  if (!known) exchange.sendId(COOKIE, secret)
  const end = (Date.now() + LIFETIME_MS).toString(36)
  const signature = await crypto.subtle.sign('HMAC', await toKey(secret), claims(request, end))
  return `${end}.${toHex(new Uint8Array(signature))}`
}

/** A POST is judged by its origin like any action, so it also works where the browser withholds cookies. */
export async function assertToken(request: AdmittedHttpRequest): Promise<void> {
  const { exchange } = request
  const refuse = (problem: string): HttpError =>
    new HttpError(403, `The partial action's token ${problem}: call startPartialAction again`)
  const [, end, signature] = TOKEN.exec(exchange.intent.control.token ?? '') ?? []
  if (!end || !signature) throw refuse('is missing or malformed')
  if (Number.parseInt(end, 36) < Date.now()) throw refuse('has expired')
  const secret = exchange.readId(COOKIE)
  if (!secret && exchange.c.req.method === 'POST') return
  const bytes = Uint8Array.from(signature.match(/../g) ?? [], (hex) => Number.parseInt(hex, 16))
  if (!secret || !(await crypto.subtle.verify('HMAC', await toKey(secret), bytes, claims(request, end)))) {
    throw refuse('was not made for this browser, user and window')
  }
}
