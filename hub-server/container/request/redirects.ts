import { assert, toText } from '../../../hub-protocol/checks.js'
import { encodeState } from '../../../hub-protocol/page-url.js'
import { formatQuery, withQuery } from '../../../hub-protocol/query.js'
import { quote } from '../../support/http-error.js'
import { toAscii } from '../../support/text.js'
import type { AdmittedRequest } from './portal-request.js'

export interface Redirect {
  url: string
  returnParameter?: string
}

export const addressOf = (request: AdmittedRequest): string =>
  withQuery(request.exchange.pageUrl, encodeState(request.state))

/** Gives the URL in a form that is safe in a header. A browser would read `//host` and `/\host` as another site. */
export function toRedirectUrl(url: string): string {
  const ascii = toAscii(toText(url, 'A redirect URL')).replaceAll(' ', '%20')
  if (/^\/(?![/\\])/.test(ascii)) return ascii
  assert(
    /^https?:\/\//i.test(ascii) && URL.canParse(ascii),
    `A redirect needs an absolute http(s) URL or a full path, not ${quote(url)}`,
  )
  return new URL(ascii).href
}

export function withWayBack(request: AdmittedRequest, { url, returnParameter }: Redirect): string {
  if (returnParameter === undefined) return url
  const wayBack = formatQuery([[returnParameter, request.exchange.absolute(addressOf(request))]])
  return url.replace(/^[^#]*/, (base) => `${base}${base.includes('?') ? '&' : '?'}${wayBack}`)
}
