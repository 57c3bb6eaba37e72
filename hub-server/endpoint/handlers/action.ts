import { changedWindows } from '../../../hub-protocol/page-state.js'
import { encodeState, isHubKey } from '../../../hub-protocol/page-url.js'
import { formatQuery, joinQueries, withQuery } from '../../../hub-protocol/query.js'
import { isDynamic, type PortletWindow, viewPage } from '../../container/deployment/visible-page.js'
import { runAction } from '../../container/phases/action.js'
import type { Visit } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { stampOf } from '../../page/description.js'
import { quote, Refusal } from '../../support/http-error.js'
import { readInput } from '../body/input.js'
import { checkMethod, findWindow } from '../guards/access.js'
import { checkSite } from '../guards/cross-site.js'
import { checkToken } from '../guards/partial-token.js'
import type { Exchange } from '../http/exchange.js'
import { expectsReply, sendCookies, sendRedirect, sendRefusal } from '../http/responses.js'
import { isOutdated, replyWith, windowsNamed } from './hub.js'

/** An action may have added a window to a dashboard, or moved one. */
async function needsPageLoad(exchange: Exchange, visit: Visit): Promise<boolean> {
  const { page } = visit.view
  if (exchange.intent.control.page === undefined) return false
  if (!isDynamic(page)) return isOutdated(exchange, stampOf(visit))
  const { request, user, locale, pathParameters } = visit
  const view = await viewPage(exchange.site, page, { request, user, locale, pathParameters }, visit.runtime)
  return isOutdated(exchange, stampOf(visit, view))
}

/** A login may show windows that the visitor's page didn't have. What the request held for those still counts. */
function addressForNewUser({ intent }: Exchange, visit: Visit): string {
  const unseen = visit.user ? intent.pairs.filter(([key]) => !isHubKey(visit.view.windows, key)) : []
  return withQuery(visit.host.pageUrl, joinQueries([encodeState(visit.state), formatQuery(unseen)]))
}

/** Serves an action from a plain form or from the hub, and a partial action. */
export async function serveAction(exchange: Exchange, visit: Visit): Promise<Response> {
  const { c } = exchange
  const { control } = exchange.intent
  const isPartial = control.do === 'partial'
  checkMethod(exchange, isPartial ? 'A partial action' : 'An action', isPartial ? ['GET', 'POST'] : ['POST'])
  checkSite(c, exchange.address, visit.runtime.options.allowedOrigins)
  if (!visit.view.windows.has(control.window ?? '') && control.window && isOutdated(exchange, stampOf(visit))) {
    return sendRefusal(
      c,
      control,
      new Refusal(404, `This page has no window ${quote(control.window)}`),
      addressOf(visit),
    )
  }
  const window = findWindow(exchange, visit)
  if (isPartial) await checkToken(exchange, visit)
  const input = await readInput(exchange, visit, window)

  const before = visit.state
  const { called, redirect, hasNewUser, cookies } = await runAction(visit, window, input)
  sendCookies(exchange.c, cookies)
  const isRedirected = redirect !== undefined || !expectsReply(control)
  if (isRedirected || (hasNewUser && control.page !== undefined) || (await needsPageLoad(exchange, visit))) {
    await visit.session.save()
    return sendRedirect(c, control, redirect ?? (hasNewUser ? addressForNewUser(exchange, visit) : addressOf(visit)))
  }

  const changed = [...changedWindows(visit.view.windows, before, visit.state)].map(
    (id) => visit.view.windows.get(id) as PortletWindow,
  )
  // After a logout, an app without a page of ours gets nothing more of what the user could see.
  const affected = new Set(hasNewUser ? [] : [...called, ...changed, ...windowsNamed(visit, control.show)])
  const skipped = new Set(windowsNamed(visit, control.skip))
  const shown = control.reply === 'markup' ? [...affected].filter((each) => !skipped.has(each)) : []
  return replyWith(exchange, visit, { affected, shown, partial: isPartial ? { window, input } : undefined })
}
