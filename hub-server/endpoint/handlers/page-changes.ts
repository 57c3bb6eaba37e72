// An action may change which windows its page has.
import { EDITOR_WINDOW } from '../../../hub-protocol/messages.js'
import { decodeState, encodeState } from '../../../hub-protocol/page-url.js'
import { parseQuery } from '../../../hub-protocol/query.js'
import { resolvePage } from '../../container/deployment/resolve-page.js'
import { isDynamic, type PortletWindow, type VisiblePage } from '../../container/deployment/visible-page.js'
import type { Awaitable } from '../../definitions/values.js'
import { stampOf } from '../../page/description.js'
import { editorFor } from '../guards/admission.js'
import type { AdmittedHttpRequest, HttpRequest } from '../http/exchange.js'
import { isOutdated } from './hub.js'

function resolveAgain({
  exchange,
  page,
  raw,
  state,
  user,
  locale,
  pathParameters,
  runtime,
  records,
}: HttpRequest): Awaitable<VisiblePage> {
  const editor = editorFor(exchange, parseQuery(encodeState(state)))
  return resolvePage(exchange.site, page.definition, {
    request: raw,
    user,
    locale,
    pathParameters,
    runtime,
    records,
    editor,
  })
}

/** A page's own `windows` function may give others now. */
export async function needsPageLoad(request: HttpRequest, hasNewCookies: boolean): Promise<boolean> {
  const { exchange } = request
  if (exchange.intent.control.page === undefined) return false
  const page = hasNewCookies || isDynamic(request.page.definition) ? await resolveAgain(request) : request.page
  return isOutdated(exchange, stampOf({ ...request, page }))
}

/** The page after an edit. */
export interface Rearranged {
  request: HttpRequest
  added: PortletWindow[]
}

/** Gives nothing for any other action, and for a browser whose page was out of date before the edit. */
export async function rearrange(
  request: HttpRequest,
  before: AdmittedHttpRequest,
  window: PortletWindow,
): Promise<Rearranged | undefined> {
  const isEdit = window.id === EDITOR_WINDOW && before.page.editing
  if (!isEdit || request.exchange.intent.control.page === undefined || isOutdated(request.exchange, stampOf(before)))
    return
  const page = await resolveAgain(request)
  const after = { ...request, page, state: decodeState(page.windows, parseQuery(encodeState(request.state))) }
  const added = [...page.windows.values()].filter(({ id }) => !before.page.windows.has(id))
  return { request: after, added }
}
