import type { FailureReason } from '../../hub-protocol/failure-texts.js'

/** A request that can't be served. Its message is safe to show, and its status is the HTTP one that fits. */
export class HttpError extends Error {
  override name = 'HttpError'
  readonly status: number
  readonly code: 'http' | 'portlet' | 'login' | 'unsure'
  readonly headers: Readonly<Record<string, string>>
  /** What a visitor is told, where the status doesn't say. */
  readonly reason: FailureReason | undefined
  /** Where the browser should go next. */
  readonly redirect: string | undefined

  constructor(
    status: number,
    message: string,
    { code = 'http', headers = {}, reason, redirect, cause }: Partial<HttpError> = {},
  ) {
    super(message, { cause })
    this.status = status
    this.code = code
    this.headers = headers
    this.reason = reason
    this.redirect = redirect
  }
}

/** What `c.notFound()` throws. */
export class NotFoundError extends HttpError {
  constructor() {
    super(404, 'Not found', { reason: 'notFound' })
  }
}

const LONGEST_QUOTE = 100

/** Quotes a name that came with the request, which may be of any length. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text)
