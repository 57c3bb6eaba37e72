import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { applyFields } from '../../hub-protocol/link.js'
import type { Pair } from '../../hub-protocol/query.js'
import { addressOf } from '../container/action-phase.js'
import type { Visit } from '../container/visit.js'
import { renderDocument } from '../page/document.js'
import { checkMethod } from './access.js'
import type { Exchange } from './exchange.js'
import { HTML, NO_STORE, sendRedirect } from './responses.js'

export function sendCookies({ c }: Exchange, cookies: readonly string[]): void {
  for (const cookie of cookies) c.header('set-cookie', cookie, { append: true })
}

export async function servePage(exchange: Exchange, visit: Visit): Promise<Response> {
  const { c, site, address } = exchange
  checkMethod(exchange, 'A page', ['GET', 'HEAD'])
  const needsOrigin = c.req.header('sec-fetch-site') === undefined && !address.origin.startsWith('https:')
  const { heads, body, finished } = await renderDocument(visit, { pages: site.contents.pages, needsOrigin })
  exchange.finished = finished

  const headers: Record<string, string> = { ...NO_STORE, 'content-type': HTML }
  // A proxy that buffers, as nginx does, would hold the page back until its slowest window.
  if (typeof body !== 'string') headers['x-accel-buffering'] = 'no'
  let status = 200
  for (const head of heads) {
    status = Math.max(status, head.status ?? 0)
    sendCookies(exchange, head.cookies)
    for (const [name, value] of head.headers) {
      // The portal's defaults give way. Otherwise every window's value is kept.
      delete headers[name.toLowerCase()]
      c.header(name, value, { append: true })
    }
  }
  return c.body(body as string, status as ContentfulStatusCode, headers)
}

/** A GET form that the browser submitted itself. Its fields go into the state, which gets its canonical address. */
export async function serveForm(exchange: Exchange, visit: Visit, fields: Pair[]): Promise<Response> {
  const { control } = exchange.intent
  const window = visit.view.windows.get(control.window ?? '')
  if (window) visit.state = applyFields(visit.state, window, fields)
  await visit.session.save()
  return sendRedirect(exchange.c, {}, addressOf(visit))
}
