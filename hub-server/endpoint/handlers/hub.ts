import type { Reply } from '../../../hub-protocol/messages.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import type { Visit } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { describe, stampOf } from '../../page/description.js'
import { type ReplyContents, renderReply } from '../../page/reply.js'
import { checkMethod, findWindow } from '../guards/access.js'
import { checkSite } from '../guards/cross-site.js'
import { issueToken } from '../guards/partial-token.js'
import type { Exchange } from '../http/exchange.js'
import { sendCookies, sendRedirect, sendReply } from '../http/responses.js'

/** Unknown ids are passed over: the window may have been removed since the page was loaded. */
export const windowsNamed = (visit: Visit, ids: string | undefined): PortletWindow[] =>
  ids ? [...new Set(ids.split(','))].flatMap((id) => visit.view.windows.get(id) ?? []) : []

/** True when the browser shows a page that a reply can't bring up to date. */
export const isOutdated = ({ intent: { control } }: Exchange, stamp: string): boolean =>
  control.page !== undefined && control.page !== stamp

export async function replyWith(
  exchange: Exchange,
  visit: Visit,
  contents: ReplyContents,
  more?: Partial<Reply>,
): Promise<Response> {
  const { control } = exchange.intent
  const { reply, cookies } = await renderReply(visit, contents, control.page !== undefined)
  sendCookies(exchange.c, cookies)
  return sendReply(exchange.c, control, Object.assign(reply, more))
}

export function serveConnect(exchange: Exchange, visit: Visit): Promise<Response> {
  checkMethod(exchange, 'connect', ['GET', 'HEAD'])
  const affected = [...visit.view.windows.values()].filter(({ portlet }) => portlet.definition.renderData)
  return replyWith(exchange, visit, { affected }, { page: describe(visit) })
}

export async function serveRefresh(exchange: Exchange, visit: Visit): Promise<Response> {
  const { control } = exchange.intent
  checkMethod(exchange, 'A refresh', ['GET', 'HEAD'])
  if (isOutdated(exchange, stampOf(visit))) return sendRedirect(exchange.c, control, addressOf(visit))
  return replyWith(exchange, visit, { shown: windowsNamed(visit, control.show) })
}

export async function serveToken(exchange: Exchange, visit: Visit): Promise<Response> {
  checkMethod(exchange, 'A request for a token', ['POST'])
  checkSite(exchange.c, exchange.address, visit.runtime.options.allowedOrigins)
  findWindow(exchange, visit)
  return replyWith(exchange, visit, {}, { token: await issueToken(exchange, visit) })
}
