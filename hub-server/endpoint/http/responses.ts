import type { Context } from 'hono'
import type { StatusCode } from 'hono/utils/http-status'
import type { Reply, WindowUpdate } from '../../../hub-protocol/messages.js'
import type { Control } from '../../../hub-protocol/request.js'
import type { ClientWatch } from '../../container/request/client-watch.js'
import { streamParts } from '../../page/late-windows.js'
import type { HttpError } from '../../support/http-error.js'
import { isHopByHop } from '../../support/responses.js'
import { randomId } from '../../support/text.js'
import { linger } from './linger.js'

/** Pages and replies are personal and change with every action, so no cache may keep them. */
const NO_STORE = { 'cache-control': 'no-store' }
export const HTML = 'text/html; charset=utf-8'
const TEXT = 'text/plain; charset=utf-8'

/** Keeps what lies between from waiting for the end of a stream: nginx, and Hono's `compress` and `etag`. */
export const unbuffered = (cacheControl: string): Record<string, string> => ({
  'cache-control': `${cacheControl}, no-transform`,
  'x-accel-buffering': 'no',
  etag: `W/"${randomId()}"`,
})

/** HTTP/2 has no hop-by-hop headers, and Node throws for them where nothing catches it. */
export const isHttp2 = (c: Context): boolean => c.env?.incoming?.httpVersionMajor >= 2

/** Sets the headers on the context. Given to `c.body`, they would lose to those of a host that has touched `c.res`. */
export function send(
  c: Context,
  body: string | ReadableStream | null,
  status: number,
  headers: Readonly<Record<string, string>>,
): Response {
  for (const name in headers) if (!(isHopByHop(name) && isHttp2(c))) c.header(name, headers[name])
  const isLast = headers.connection === 'close' && typeof body === 'string' && !isHttp2(c)
  return c.newResponse(isLast ? linger(c, body) : body, status as StatusCode)
}

const withoutWeakness = (etag: string): string => etag.trim().replace(/^W\//, '')

export function hasEtag(ifNoneMatch: string | undefined, etag: string | null): boolean {
  return (
    !!etag && !!ifNoneMatch?.split(',').some((each) => [withoutWeakness(etag), '*'].includes(withoutWeakness(each)))
  )
}

/** True when the hub sent the request, and reads the answer. */
export const expectsReply = (control: Control): boolean =>
  control.do === 'action'
    ? control.reply !== undefined
    : ['partial', 'token', 'refresh', 'connect'].includes(control.do ?? '')

const JSON_HEADERS = { ...NO_STORE, 'content-type': 'application/json', 'x-content-type-options': 'nosniff' }
const TEXT_HEADERS = { ...JSON_HEADERS, 'content-type': TEXT }
const HTML_HEADERS = { ...JSON_HEADERS, 'content-type': HTML }

export function sendReply(c: Context, control: Control, reply: Reply, error?: HttpError): Response {
  // A library would parse JSON, and `setPageState` wants the text.
  const headers = control.do === 'partial' ? TEXT_HEADERS : JSON_HEADERS
  return send(c, JSON.stringify(reply), error?.status ?? 200, error ? { ...error.headers, ...headers } : headers)
}

/** The reply as one line, and then a line for each window that was late, as soon as it is ready. */
export function streamReply(
  c: Context,
  reply: Reply,
  late: readonly Promise<WindowUpdate>[],
  client: ClientWatch,
): Response {
  const toLine = (message: object): string => `${JSON.stringify(message)}\n`
  const body = streamParts({ first: toLine(reply), late: late.map((update) => update.then(toLine)) }, client)
  return send(c, body, 200, { ...JSON_HEADERS, ...unbuffered('no-store'), 'content-type': 'application/x-ndjson' })
}

/** Sends the browser on: by a message if the hub asked, since the hub takes any HTTP redirect for a login. */
export const sendRedirect = (c: Context, control: Control, url: string): Response =>
  expectsReply(control)
    ? sendReply(c, control, { hub: 1, redirect: url })
    : send(c, null, 303, { ...NO_STORE, location: url })

export const toErrorReply = ({ code, message, status, reason, redirect }: HttpError): Reply => ({
  hub: 1,
  error: { code, message, status, reason },
  redirect,
})

export const acceptsPage = (c: Context): boolean => !!c.req.header('accept')?.includes('text/html')

/** Answers in the form that the sender can read. `page` is the error page, for a browser. */
export function sendError(c: Context, control: Control, error: HttpError, page?: string): Response {
  const { status, message, headers, redirect } = error
  if (expectsReply(control)) return sendReply(c, control, toErrorReply(error), error)
  if (redirect && status === 401) return sendRedirect(c, control, redirect)
  return send(c, page ?? message, status, { ...headers, ...(page ? HTML_HEADERS : TEXT_HEADERS) })
}
