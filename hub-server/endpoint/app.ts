import type { Context, Next } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { routePath } from 'hono/route'
import { withQuery } from '../../hub-protocol/query.js'
import type { Deployer } from '../container/deployment/deployer.js'
import type { Runtime } from '../container/deployment/runtime.js'
import type { PageMatch } from '../container/deployment/site.js'
import { isBelowPrefix } from '../container/deployment/stored-pages.js'
import { segmentsOfPage } from '../container/request/page-address.js'
import { ASSETS_SEGMENT } from '../definitions/checks/page.js'
import { HttpError } from '../support/http-error.js'
import { releaseBody } from './body/budget.js'
import { answerError, answerNotFound } from './handlers/errors.js'
import { serveFile } from './handlers/files.js'
import {
  isMisspelled,
  type PublicUrl,
  parsePublicUrl,
  pathOfPage,
  type RequestAddress,
  readAddress,
} from './http/address.js'
import { applyCors } from './http/cors.js'
import { HonoExchange } from './http/exchange.js'
import { type Intent, kindOf, readIntent } from './http/intent.js'
import { probeOf } from './http/probe.js'
import { send, sendError } from './http/responses.js'
import { keepAlive } from './http/runtimes.js'
import { serve } from './serve.js'

type Mount = Pick<RequestAddress, 'portalPath' | 'isAtRoot'>

function toHttpError(c: Context, runtime: Runtime, error: unknown, exchange?: HonoExchange): HttpError {
  if (error instanceof HttpError) return error
  // The host's own way to answer from a hook.
  if (error instanceof HTTPException) throw error
  if (exchange) exchange.report(error)
  else runtime.report(error, { phase: 'request', request: c.req.raw })
  return new HttpError(500, 'The portal failed to serve this request')
}

/** Where requests come in. One route serves all, since pages come and go while Hono's router is fixed after its first request. */
export class Endpoint {
  readonly #runtime: Runtime
  readonly #deployer: Deployer
  readonly #publicUrl: PublicUrl | undefined
  /** Hono tells an app where it is mounted only in a request to it. A mount with parameters holds for that request alone. */
  readonly #mounts = new WeakMap<Context, Mount>()
  #fixedMount: Mount | undefined

  constructor(runtime: Runtime, deployer: Deployer) {
    const { publicUrl } = runtime.options
    this.#runtime = runtime
    this.#deployer = deployer
    this.#publicUrl = publicUrl === undefined ? undefined : parsePublicUrl(publicUrl)
  }

  handle(c: Context, next: Next): Promise<Response | void> {
    probeOf(c)?.watch(c)
    const address = this.#addressOf(c)
    const { portalPath, isAtRoot } = address
    if (!this.#fixedMount && !/[:*]/.test(routePath(c).slice(0, -1))) this.#fixedMount = { portalPath, isAtRoot }
    if (address.segments[0] === ASSETS_SEGMENT) return this.#serve(c, address)
    const match = this.#deployer.site.matchPage(address.segments)
    if (match) return this.#serve(c, address, match)
    this.#mounts.set(c, { portalPath, isAtRoot })
    if (!address.segments.length) return next().then(() => this.#leadHome(c, address))
    if (!isBelowPrefix(this.#runtime.options.storedPages, address.segments)) return next()
    return this.#serve(c, address).then<Response | void>((response) => response ?? next())
  }

  async notFound(c: Context): Promise<Response> {
    const mount = this.#mounts.get(c) ?? this.#fixedMount
    const address = { ...this.#addressOf(c), ...mount }
    return answerNotFound(new HonoExchange(c, this.#runtime, this.#deployer, address, readIntent(''), []), !mount)
  }

  /** Comes after the host's own routes. */
  #leadHome(c: Context, address: RequestAddress): void {
    const home = this.#deployer.site.contents.pages.find((page) => page.home)
    if (!home || c.res.status !== 404 || !['GET', 'HEAD'].includes(c.req.method)) return
    const exchange = new HonoExchange(c, this.#runtime, this.#deployer, address, readIntent(''), [])
    c.res = c.redirect(exchange.urlOfPage(segmentsOfPage(home)))
  }

  /** No proxy stands in front of a test, so links to the public address would lead away from it. */
  #addressOf(c: Context): RequestAddress {
    return readAddress(c, probeOf(c) ? undefined : this.#publicUrl)
  }

  /** Without a match, the request is for a file or a stored page. Resolves to nothing if there is no such page. */
  #serve(c: Context, address: RequestAddress, match?: PageMatch): Promise<Response | undefined> {
    const { observer } = this.#runtime
    const intent = readIntent(address.query)
    const answer = (): Promise<Response | undefined> => this.#answer(c, address, intent, match)
    if (!observer) return keepAlive(c, answer())
    const kind = address.segments[0] === ASSETS_SEGMENT ? 'file' : kindOf(intent)
    const route = match && routePath(c).replace(/\/?\*$/, '') + match.page.path
    return keepAlive(c, observer.request({ request: c.req.raw, route, kind }, answer))
  }

  async #answer(c: Context, address: RequestAddress, intent: Intent, match?: PageMatch): Promise<Response | undefined> {
    const runtime = this.#runtime
    const { site, isClosed } = this.#deployer
    const release = site.inFlight.add()
    let exchange: HonoExchange | undefined
    try {
      if (applyCors(c, runtime.options.allowedOrigins)) return c.body(null, 204)
      const isFile = address.segments[0] === ASSETS_SEGMENT
      const pattern = match ? segmentsOfPage(match.page) : address.segments.map((segment) => (isFile ? ':' : segment))
      exchange = isFile ? undefined : new HonoExchange(c, runtime, this.#deployer, address, intent, pattern)
      if (isClosed)
        throw new HttpError(503, 'The portal is shutting down', {
          headers: { 'retry-after': '5', connection: 'close' },
        })
      if (isMisspelled(address, pattern))
        return send(c, null, 308, {
          location: withQuery(pathOfPage(address, address.segments, pattern), address.query),
        })
      return await (exchange ? serve(exchange, match) : serveFile(c, site, address.segments.slice(1)))
    } catch (thrown) {
      const error = toHttpError(c, runtime, thrown, exchange)
      return exchange ? await answerError(exchange, error) : sendError(c, intent.control, error)
    } finally {
      if (exchange) releaseBody(exchange)
      if (exchange?.finished) keepAlive(c, exchange.finished.then(release))
      else release()
    }
  }
}
