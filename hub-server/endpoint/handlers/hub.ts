import type { Reply } from '../../../hub-protocol/messages.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import type { AdmittedRequest } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { userTagOf } from '../../container/request/user-tag.js'
import { describe, stampOf } from '../../page/description.js'
import { saveAfterRender } from '../../page/frame.js'
import { type ReplyContents, renderReply } from '../../page/reply.js'
import { assertMethod, findWindow } from '../guards/access.js'
import { assertSameUser } from '../guards/admission.js'
import { assertSameSite } from '../guards/cross-site.js'
import { issueToken } from '../guards/partial-token.js'
import type { HonoExchange, HttpRequest } from '../http/exchange.js'
import { sendRedirect, sendReply } from '../http/responses.js'

/** Unknown ids are passed over: the window may have been removed since the page was loaded. */
export const windowsNamed = (request: AdmittedRequest, ids: string | undefined): PortletWindow[] =>
  ids ? [...new Set(ids.split(','))].flatMap((id) => request.page.windows.get(id) ?? []) : []

/** True when the browser shows a page that a reply can't bring up to date. */
export const isOutdated = ({ intent: { control } }: HonoExchange, stamp: string): boolean =>
  control.page !== undefined && control.page !== stamp

async function replyWith(request: HttpRequest, contents: ReplyContents, more?: Partial<Reply>): Promise<Response> {
  const { exchange } = request
  const { control } = exchange.intent
  const { reply, cookies, sent } = await renderReply(request, contents, control.page !== undefined)
  await saveAfterRender(request, sent)
  exchange.cookies.send(...cookies)
  return sendReply(exchange.c, control, Object.assign(reply, more))
}

export function serveConnect(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  assertMethod(exchange, 'connect', ['GET', 'HEAD'])
  const affected = [...request.page.windows.values()].filter(({ portlet }) => portlet.definition.renderData)
  return replyWith(request, { affected }, { page: { ...describe(request), user: userTagOf(request) } })
}

export async function serveRefresh(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  const { control } = exchange.intent
  assertMethod(exchange, 'A refresh', ['GET', 'HEAD'])
  if (isOutdated(exchange, stampOf(request))) return sendRedirect(exchange.c, control, addressOf(request))
  return replyWith(request, { shown: windowsNamed(request, control.show) })
}

export async function serveToken(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  assertMethod(exchange, 'A request for a token', ['POST'])
  assertSameSite(exchange.c, exchange.address, request.runtime.options.allowedOrigins)
  assertSameUser(request)
  findWindow(request)
  return replyWith(request, {}, { token: await issueToken(request) })
}
