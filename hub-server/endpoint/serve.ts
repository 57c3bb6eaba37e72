import { CONTROL } from '../../hub-protocol/page-url.js'
import type { PageMatch } from '../container/deployment/site.js'
import { storedPagesId, withStoredPages } from '../container/deployment/stored-pages.js'
import { textOf } from '../container/records/document-record.js'
import { openRequest } from '../container/request/portal-request.js'
import { HttpError, NotFoundError } from '../support/http-error.js'
import { admit, identify } from './guards/admission.js'
import { serveAction } from './handlers/action.js'
import { serveConnect, serveRefresh, serveToken } from './handlers/hub.js'
import { serveLive } from './handlers/live.js'
import { serveForm, servePage } from './handlers/page.js'
import { serveResource } from './handlers/resource.js'
import type { HonoExchange, HttpCaller } from './http/exchange.js'
import { assertIntent } from './http/intent.js'
import { expectsReply } from './http/responses.js'

const HANDLERS = {
  resource: serveResource,
  token: serveToken,
  refresh: serveRefresh,
  connect: serveConnect,
}

/** The limit is on the page's own address. What a link or request adds to that may be as long again. */
function assertUrlLength({ address: { length, query }, runtime }: HonoExchange, isForm: boolean): void {
  const limit = runtime.limits.urlLength
  if (length <= limit) return
  const added = query.split('&').reduce((sum, pair) => sum + (pair.startsWith(CONTROL) ? pair.length + 1 : 0), 0)
  // A GET form holds the state in a field, where its escapes are escaped again.
  if (length - added > limit || added > limit * (isForm ? 3 : 1)) {
    throw new HttpError(
      414,
      `The URL is too long: it has ${length} characters, and the limit is ${limit} (limits.urlLength)`,
    )
  }
}

async function findStoredPage({ exchange, records, runtime }: HttpCaller): Promise<PageMatch | undefined> {
  const [record] = await records.read([storedPagesId(records)])
  exchange.site = withStoredPages(exchange.site, runtime.options.storedPages ?? '', textOf(record))
  return exchange.site.matchPage(exchange.segments)
}

/** Decides who is asking and what they may see, then hands the request on. Without a match, it may be for a stored page. */
export async function serve(exchange: HonoExchange, inCode: PageMatch | undefined): Promise<Response | undefined> {
  const { control, formFields } = exchange.intent
  assertUrlLength(exchange, !!formFields)
  assertIntent(exchange.intent, exchange.address.query)

  const caller = await identify(exchange)
  if (control.do === 'live') return serveLive(caller)
  const match = inCode ?? (await findStoredPage(caller))
  if (!match && expectsReply(control)) throw new NotFoundError()
  if (!match) return
  // An action reads the store only when its turn has come.
  if (control.do === 'action' || control.do === 'partial') return serveAction(caller, match)
  const request = await openRequest(await admit(caller, match))
  if (control.do) return HANDLERS[control.do](request)
  return formFields ? serveForm(request, formFields) : servePage(request)
}
