import type { Context } from 'hono'
import { HttpError, quote } from '../../support/http-error.js'
import type { RequestAddress } from '../http/address.js'
import { allowedOrigin } from '../http/cors.js'

const toHttps = (origin: string): string => origin.replace(/^http:/, 'https:')

function isOwnOrigin(origin: string, { origin: own, innerOrigin }: RequestAddress): boolean {
  // A proxy that ends TLS leaves the server thinking that it is on plain HTTP.
  if (origin === own || origin === toHttps(own)) return true
  // The server's inner address counts too, but not the plain-HTTP twin of a public address that has TLS.
  return origin === innerOrigin && toHttps(origin) !== own
}

/** Refuses a request that another site made the browser send. One with neither header is not from a browser. */
export function assertSameSite(c: Context, address: RequestAddress, allowed: readonly string[] | undefined): void {
  const site = c.req.header('sec-fetch-site')
  if (site === 'same-origin' || site === 'none' || allowedOrigin(c, allowed)) return
  const origin = c.req.header('origin')
  if (site === undefined && (origin === undefined || isOwnOrigin(origin, address))) return
  const from = origin === undefined ? `Sec-Fetch-Site ${quote(site ?? '')}` : `origin ${quote(origin)}`
  throw new HttpError(
    403,
    `A cross-site request (${from}) can't do this. If it is yours, set publicUrl or allowedOrigins.`,
  )
}
