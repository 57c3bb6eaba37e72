import { applyFields } from '../../../hub-protocol/link.js'
import type { Pair } from '../../../hub-protocol/query.js'
import type { Visit } from '../../container/request/portal-request.js'
import { addressOf } from '../../container/request/redirects.js'
import { renderDocument } from '../../page/document.js'
import { checkMethod } from '../guards/access.js'
import type { Exchange } from '../http/exchange.js'
import { HTML, send, sendCookies, sendRedirect, unbuffered } from '../http/responses.js'

export async function servePage(exchange: Exchange, visit: Visit): Promise<Response> {
  const { c, site } = exchange
  checkMethod(exchange, 'A page', ['GET', 'HEAD'])
  const needsOrigin = c.req.header('sec-fetch-site') === undefined
  const { heads, body, finished } = await renderDocument(visit, { pages: site.contents.pages, needsOrigin })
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
export async function serveForm(exchange: Exchange, visit: Visit, fields: Pair[]): Promise<Response> {
  const { control } = exchange.intent
  checkMethod(exchange, 'A form from renderForm', ['GET', 'HEAD'])
  const window = visit.view.windows.get(control.window ?? '')
  if (window) visit.state = applyFields(visit.state, window, fields)
  await visit.session.save()
  return sendRedirect(exchange.c, {}, addressOf(visit))
}
