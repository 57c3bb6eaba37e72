import { isBehind } from '../../../hub-protocol/live.js'
import type { Reply } from '../../../hub-protocol/messages.js'
import { MODE } from '../../../hub-protocol/page-state.js'
import { takeMessages } from '../../container/context/flash.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import { isLive } from '../../container/request/live-windows.js'
import type { AdmittedRequest } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { userTagOf } from '../../container/request/user-tag.js'
import { describe, stampOf } from '../../page/description.js'
import { type PreparedWindow, saveAfterRender } from '../../page/frame.js'
import { type ReplyContents, renderReply } from '../../page/reply.js'
import { HttpError, quote } from '../../support/http-error.js'
import { readFields } from '../body/fields.js'
import { takeShownForms } from '../body/shown-forms.js'
import { assertMethod, findWindow } from '../guards/access.js'
import { assertSameUser } from '../guards/admission.js'
import { assertSameSite } from '../guards/cross-site.js'
import { issueToken } from '../guards/partial-token.js'
import type { HonoExchange, HttpRequest } from '../http/exchange.js'
import { sendRedirect, sendReply, streamReply } from '../http/responses.js'

/** Unknown ids are passed over: the window may have been removed since the page was loaded. */
export const windowsNamed = (request: AdmittedRequest, ids: string | undefined): PortletWindow[] =>
  ids ? [...new Set(ids.split(','))].flatMap((id) => request.page.windows.get(id) ?? []) : []

/** True when the browser shows a page that a reply can't bring up to date. */
export const isOutdated = ({ intent: { control } }: HonoExchange, stamp: string): boolean =>
  control.page !== undefined && control.page !== stamp && control.page.split('-')[0] !== stamp.split('-')[0]

/** What a browser needs to follow the edits of its page, whoever has made them. */
function describeEdits(request: HttpRequest): Partial<Reply> | undefined {
  const { control } = request.exchange.intent
  if (!request.page.definition.editable || control.page === undefined || control.do === 'token') return
  const stamp = stampOf(request)
  if (stamp !== control.page) return { page: { ...describe(request), stamp }, layout: request.page.rows }
}

/** True if one of these windows takes new markup only by a page load. An app is never loaded anew. */
export const wantsPageLoad = ({ intent }: HonoExchange, windows: readonly PortletWindow[]): boolean =>
  intent.control.page !== undefined && windows.some(({ portlet }) => portlet.definition.update === 'reload')

/** Renders a reply and sends it. `save` runs before the first byte, and again after any late window. */
export async function replyWith(
  request: HttpRequest,
  contents: ReplyContents,
  more?: Partial<Reply>,
  save = (sent: PreparedWindow[], _isComplete: boolean): unknown => saveAfterRender(request, sent),
): Promise<Response> {
  const { exchange, session, records } = request
  const { c } = exchange
  const { control } = exchange.intent
  const running = control.data?.split(',') ?? []
  const mayStream = !!control.stream && control.do !== 'partial' && c.req.method !== 'HEAD'
  const { reply, cookies, sent, late } = await renderReply(request, contents, {
    hasBars: control.page !== undefined,
    mayStream,
    takesData: ({ id, portlet }) =>
      !!portlet.definition.client && running.includes(`${id}:${request.state.get(id)?.[MODE]?.[0] ?? 'view'}`),
  })
  await save(sent, !late.length)
  exchange.cookies.send(...cookies)
  Object.assign(reply, describeEdits(request), more)
  if (!late.length) return sendReply(c, control, reply)
  session.isSealed = true
  exchange.finished = Promise.all(late)
    .then(() => save(sent, true))
    .catch((error) => error instanceof HttpError || records.report(error))
  return streamReply(c, reply, late, request.client)
}

export function serveConnect(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  assertMethod(exchange, 'connect', ['GET', 'HEAD'])
  const affected = [...request.page.windows.values()].filter(
    ({ portlet }) => portlet.definition.renderData || isLive(portlet),
  )
  const page = { ...describe(request), user: userTagOf(request), portalUrl: exchange.portalUrl }
  const messages = takeMessages(request)
  return replyWith(request, { affected }, { page, messages: messages.length ? messages : undefined })
}

/** The browser may have heard of a change before this server has. What is rendered from now on includes it in any case. */
async function catchUp({ runtime: { broadcasts }, exchange }: HttpRequest, seen: string): Promise<void> {
  if (!/^\w{1,40}\.\d{1,15}$/.test(seen))
    throw new HttpError(400, `The URL has hub-seen=${quote(seen)}, which is no version`)
  await broadcasts.reach(seen)
  if (isBehind(exchange.liveAt, seen)) exchange.liveAt = seen
}

export async function serveRefresh(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  const { control } = exchange.intent
  assertMethod(exchange, 'A refresh', ['GET', 'HEAD', 'POST'])
  if (exchange.c.req.method === 'POST')
    assertSameSite(exchange.c, exchange.address, request.runtime.options.allowedOrigins)
  const forms = takeShownForms(await readFields(exchange, { ...request.runtime.limits, fileBytes: 0 }))
  const shown = windowsNamed(request, control.show)
  if (isOutdated(exchange, stampOf(request)) || wantsPageLoad(exchange, shown))
    return sendRedirect(exchange.c, control, addressOf(request))
  if (!control.quiet) return replyWith(request, { shown, aftermath: { forms } })
  if (control.seen) await catchUp(request, control.seen)
  const contents = { shown, affected: windowsNamed(request, control.tell), aftermath: { forms, isQuiet: true } }
  return replyWith(request, contents, {}, () => {})
}

export async function serveToken(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  assertMethod(exchange, 'A request for a token', ['POST'])
  assertSameSite(exchange.c, exchange.address, request.runtime.options.allowedOrigins)
  assertSameUser(request)
  findWindow(request)
  return replyWith(request, {}, { token: await issueToken(request) })
}
