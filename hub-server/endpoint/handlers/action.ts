import { changedWindows } from '../../../hub-protocol/page-state.js'
import { encodeState, isHubKey } from '../../../hub-protocol/page-url.js'
import { formatQuery, joinQueries, withQuery } from '../../../hub-protocol/query.js'
import { isDynamic, type PortletWindow, resolvePage } from '../../container/deployment/visible-page.js'
import { type ActionResult, runAction } from '../../container/phases/action.js'
import type { Input } from '../../container/request/input.js'
import { toPageRequest } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { stampOf } from '../../page/description.js'
import { HttpError, quote } from '../../support/http-error.js'
import { readInput } from '../body/input.js'
import { assertMethod, findWindow } from '../guards/access.js'
import { assertSameSite } from '../guards/cross-site.js'
import { assertToken } from '../guards/partial-token.js'
import type { HttpRequest } from '../http/exchange.js'
import { expectsReply, sendCookies, sendError, sendRedirect } from '../http/responses.js'
import { isOutdated, replyWith, windowsNamed } from './hub.js'

/** An action may have added a window to a dashboard, or moved one. */
async function needsPageLoad(request: HttpRequest): Promise<boolean> {
  const { exchange } = request
  const { definition } = request.page
  if (exchange.intent.control.page === undefined) return false
  if (!isDynamic(definition)) return isOutdated(exchange, stampOf(request))
  const page = await resolvePage(exchange.site, definition, toPageRequest(request), request.runtime)
  return isOutdated(exchange, stampOf(request, page))
}

/** A login may show windows that the visitor's page didn't have. What the request held for those still counts. */
function addressForNewUser(request: HttpRequest): string {
  const { intent } = request.exchange
  const unseen = request.user ? intent.pairs.filter(([key]) => !isHubKey(request.page.windows, key)) : []
  return withQuery(request.exchange.pageUrl, joinQueries([encodeState(request.state), formatQuery(unseen)]))
}

/** Serves an action from a plain form or from the hub, and a partial action. */
export async function serveAction(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  const { c } = exchange
  const { control } = exchange.intent
  const isPartial = control.do === 'partial'
  assertMethod(exchange, isPartial ? 'A partial action' : 'An action', isPartial ? ['GET', 'POST'] : ['POST'])
  assertSameSite(c, exchange.address, request.runtime.options.allowedOrigins)
  if (!request.page.windows.has(control.window ?? '') && control.window && isOutdated(exchange, stampOf(request))) {
    return sendError(
      c,
      control,
      new HttpError(404, `This page has no window ${quote(control.window)}`),
      addressOf(request),
    )
  }
  const window = findWindow(request)
  if (isPartial) await assertToken(request)
  const input = await readInput(request, window)

  return answerAction(request, window, input, await runAction(request, window, input))
}

async function answerAction(
  before: HttpRequest,
  window: PortletWindow,
  input: Input,
  result: ActionResult,
): Promise<Response> {
  const { state, user, called, redirect, hasNewUser, cookies } = result
  const request = { ...before, state, user }
  const { exchange } = request
  const {
    c,
    intent: { control },
  } = exchange
  const isPartial = control.do === 'partial'
  sendCookies(exchange.c, cookies)
  const isRedirected = redirect !== undefined || !expectsReply(control)
  if (isRedirected || (hasNewUser && control.page !== undefined) || (await needsPageLoad(request))) {
    await request.session.save()
    return sendRedirect(c, control, redirect ?? (hasNewUser ? addressForNewUser(request) : addressOf(request)))
  }

  const changed = [...changedWindows(request.page.windows, before.state, state)].map(
    (id) => request.page.windows.get(id) as PortletWindow,
  )
  // After a logout, an app without a page of ours gets nothing more of what the user could see.
  const affected = new Set(hasNewUser ? [] : [...called, ...changed, ...windowsNamed(request, control.show)])
  const skipped = new Set(windowsNamed(request, control.skip))
  const shown = control.reply === 'markup' ? [...affected].filter((each) => !skipped.has(each)) : []
  return replyWith(request, { affected, shown, partial: isPartial ? { window, input } : undefined })
}
