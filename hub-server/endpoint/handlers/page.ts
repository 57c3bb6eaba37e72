import { applyFields } from '../../../hub-protocol/link.js'
import type { Pair } from '../../../hub-protocol/query.js'
import type { Head } from '../../container/phases/head.js'
import { addressOf } from '../../container/request/redirects.js'
import { renderDocument } from '../../page/document.js'
import type { Aftermath } from '../../page/frame.js'
import { addTo } from '../../support/collections.js'
import type { HttpError } from '../../support/http-error.js'
import { assertMethod } from '../guards/access.js'
import type { HttpRequest } from '../http/exchange.js'
import { HTML, send, sendRedirect, unbuffered } from '../http/responses.js'
import { invitesSharing, isForSharedCaches, toPrivate } from '../http/shared-caches.js'

/** True if the page may differ from what a new visitor would get, or starts a session. */
const isPersonal = ({ user, session, raw }: HttpRequest): boolean =>
  !!user || session.cookie !== undefined || !!raw.headers.get('cookie') || raw.headers.has('authorization')

/** What the windows ask for, but never that a shared cache keep what is personal. */
function askedHeaders(request: HttpRequest, heads: readonly Head[]): Map<string, string> {
  const values = new Map<string, string[]>()
  for (const { headers } of heads) for (const [name, value] of headers) addTo(values, name, value)
  const asked = new Map([...values].map(([name, list]) => [name, [...new Set(list)].join(', ')]))
  const isShared = invitesSharing(asked)
  if (!isPersonal(request) && !(isShared && heads.some(({ cookies }) => cookies.length))) return asked
  for (const name of asked.keys()) if (isForSharedCaches(name)) asked.delete(name)
  const cacheControl = asked.get('cache-control')
  // A window that asked for public caching didn't have this page in mind.
  if (isShared) asked.delete('cache-control')
  else if (cacheControl) asked.set('cache-control', toPrivate(cacheControl))
  return asked
}

/** With a `failure`, the page is the answer to a plain form whose action didn't succeed. */
export async function servePage(
  request: HttpRequest,
  failure?: { error: HttpError; aftermath: Aftermath },
): Promise<Response> {
  const { exchange } = request
  const { c } = exchange
  if (!failure) assertMethod(exchange, 'A page', ['GET', 'HEAD'])
  const needsOrigin = c.req.header('sec-fetch-site') === undefined
  const { heads, isMissing, body, finished } = await renderDocument(request, {
    needsOrigin,
    aftermath: failure?.aftermath,
  })
  exchange.finished = finished

  for (const { cookies } of heads) exchange.cookies.send(...cookies)
  const headers: Record<string, string> =
    typeof body === 'string' ? { 'cache-control': 'no-store' } : unbuffered('no-store')
  for (const [name, value] of heads.some(({ headers }) => headers.size) ? askedHeaders(request, heads) : []) {
    if (failure && name === 'cache-control') continue
    // The portal's defaults give way. Otherwise the host's value and every window's are kept.
    const isDefault = Object.hasOwn(headers, name)
    delete headers[name]
    c.header(name, value, { append: !isDefault })
  }
  const status =
    failure?.error.status ?? heads.reduce((highest, head) => Math.max(highest, head.status ?? 0), isMissing ? 404 : 200)
  return send(c, body, status, Object.assign(headers, failure?.error.headers, { 'content-type': HTML }))
}

/** A GET form that the browser submitted itself. Its fields go into the state, which gets its canonical address. */
export async function serveForm(request: HttpRequest, fields: Pair[]): Promise<Response> {
  const { exchange } = request
  const { control } = exchange.intent
  assertMethod(exchange, 'A form from renderForm', ['GET', 'HEAD'])
  const window = request.page.windows.get(control.window ?? '')
  const state = window ? applyFields(request.state, window, fields) : request.state
  await request.session.save()
  return sendRedirect(exchange.c, {}, addressOf({ ...request, state }))
}
