import { type FailedRequest, renderErrorPage } from '../../page/error-page.js'
import { type HttpError, NotFoundError } from '../../support/http-error.js'
import { askForLocale, askForUser } from '../guards/admission.js'
import type { HonoExchange } from '../http/exchange.js'
import { chooseLocale } from '../http/locale.js'
import { acceptsPage, expectsReply, sendError } from '../http/responses.js'

/** After a failure of the server no hook is asked, since it may be what has failed. */
async function describeRequest(exchange: HonoExchange, mayAsk: boolean): Promise<FailedRequest> {
  const { c, runtime, known } = exchange
  if (mayAsk && !('user' in known)) await askForUser(exchange).catch(() => {})
  if (mayAsk && !known.locale) await askForLocale(exchange).catch(() => {})
  const { user, locale = chooseLocale(runtime, undefined, c.req.header('accept-language')) } = known
  return { runtime, exchange, raw: c.req.raw, user, locale }
}

/** A browser that shows the answer gets the error page. */
export async function answerError(exchange: HonoExchange, error: HttpError): Promise<Response> {
  const { c, intent } = exchange
  const { status, redirect } = error
  if (expectsReply(intent.control) || !acceptsPage(c) || (redirect && status === 401))
    return sendError(c, intent.control, error)
  const message = error instanceof NotFoundError ? undefined : error.message
  const page = await renderErrorPage(await describeRequest(exchange, status < 500), { status, message })
  return sendError(c, intent.control, error, page)
}

/** Does the work of `portal.notFound`. */
export async function answerNotFound(exchange: HonoExchange, isAdrift: boolean): Promise<Response> {
  const { c } = exchange
  const wantsPage = /^$|text\/html|^\*\/\*$/.test(c.req.header('accept') ?? '')
  const page = wantsPage
    ? await renderErrorPage(await describeRequest(exchange, true), { status: 404, isAdrift })
    : undefined
  return sendError(c, {}, new NotFoundError(), page)
}
