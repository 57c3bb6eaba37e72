import { applyFields } from '../../../hub-protocol/link.js'
import type { Pair } from '../../../hub-protocol/query.js'
import { addressOf } from '../../container/request/redirects.js'
import { renderDocument } from '../../page/document.js'
import { assertMethod } from '../guards/access.js'
import type { HttpRequest } from '../http/exchange.js'
import { HTML, send, sendCookies, sendRedirect, unbuffered } from '../http/responses.js'

export async function servePage(request: HttpRequest): Promise<Response> {
  const { exchange } = request
  const { c, site } = exchange
  assertMethod(exchange, 'A page', ['GET', 'HEAD'])
  const needsOrigin = c.req.header('sec-fetch-site') === undefined
  const { heads, body, finished } = await renderDocument(request, { pages: site.contents.pages, needsOrigin })
  exchange.finished = finished

  const asked = new Map<string, Set<string>>()
  let status = 200
  for (const head of heads) {
    status = Math.max(status, head.status ?? 0)
    sendCookies(exchange.c, head.cookies)
    for (const [name, value] of head.headers) asked.set(name, (asked.get(name) ?? new Set<string>()).add(value))
  }
  const headers: Record<string, string> =
    typeof body === 'string' ? { 'cache-control': 'no-store' } : unbuffered('no-store')
  for (const [name, values] of asked) {
    // The portal's defaults give way. Otherwise the host's value and every window's are kept.
    const isDefault = Object.hasOwn(headers, name)
    delete headers[name]
    c.header(name, [...values].join(', '), { append: !isDefault })
  }
  headers['content-type'] = HTML
  return send(c, body, status, headers)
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
