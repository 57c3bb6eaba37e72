import type { Context } from 'hono'
import { getCookie } from 'hono/cookie'
import type { WSEvents } from 'hono/ws'
import { withQuery } from '../../../hub-protocol/query.js'
import type { Deployer } from '../../container/deployment/deployer.js'
import type { Runtime } from '../../container/deployment/runtime.js'
import type { Site } from '../../container/deployment/site.js'
import type { Exchange } from '../../container/request/exchange.js'
import { toLoginUrl } from '../../container/request/page-address.js'
import type { AdmittedRequest, Caller, PortalRequest } from '../../container/request/portal-request.js'
import { toRedirectUrl } from '../../container/request/redirects.js'
import type { PageDefinition } from '../../definitions/page.js'
import type { PortalOptions } from '../../definitions/portal.js'
import type { Filter } from '../../definitions/portlet.js'
import type { Awaitable, User } from '../../definitions/values.js'
import { inTime } from '../../support/awaitable.js'
import { toCookie } from '../../support/cookies.js'
import { digestOf } from '../../support/digest.js'
import { HttpError } from '../../support/http-error.js'
import { moment } from '../../support/moment.js'
import { isRandomId } from '../../support/text.js'
import { pathOfPage, type RequestAddress } from './address.js'
import { allowedOrigin } from './cors.js'
import type { Intent } from './intent.js'
import { probeOf } from './probe.js'
import { ResponseCookies } from './response-cookies.js'

const SESSION_COOKIE = 'portlet-hub-session'

/** Checks what the host's `user` or `login` hook gave, since a wrong id would mix up users' data. */
export function toUser(user: User | undefined): User | undefined {
  if (!user) return
  if (typeof user.id === 'string' && user.id && Array.isArray(user.roles)) return user
  throw new TypeError('A user must be { id, roles }, with a string that is not empty and an array of strings')
}

/** One HTTP request for a page of the portal, and the container's way back to it. */
export class HonoExchange implements Exchange {
  readonly c: Context
  readonly runtime: Runtime
  site: Site
  liveAt: string | undefined
  typed: Exchange['typed']
  readonly address: RequestAddress
  readonly intent: Intent
  readonly pageUrl: string
  readonly portalUrl: string
  readonly nonce: string | undefined
  /** Work that goes on after the response has started. */
  finished: Promise<unknown> | undefined
  /** How much of `limits.totalUploadBytes` the request holds, until it has its answer. */
  bodyBytes: number | undefined = 0
  readonly arrivedAt = moment()
  readonly cookies: ResponseCookies
  /** Set before any cookie or record is read. */
  scope = ''
  /** What the host's hooks have said so far, for an error page. */
  readonly known: { user?: User; locale?: string } = {}
  readonly outerFilter: Filter | undefined
  readonly #urlStart: string
  readonly #deployer: Deployer

  constructor(
    c: Context,
    runtime: Runtime,
    deployer: Deployer,
    address: RequestAddress,
    intent: Intent,
    pattern: readonly string[],
  ) {
    const { publicUrl, allowedOrigins, nonce } = runtime.options
    this.c = c
    this.runtime = runtime
    this.site = deployer.site
    this.liveAt = runtime.broadcasts.version
    this.#deployer = deployer
    this.address = address
    this.intent = intent
    this.outerFilter = probeOf(c)?.filter ?? runtime.outerFilter
    // Paths alone survive any proxy. Markup that is shown on another origin needs the whole address.
    this.#urlStart = (publicUrl && !probeOf(c)) || allowedOrigin(c, allowedOrigins) ? address.origin : ''
    this.cookies = new ResponseCookies(c)
    this.pageUrl = this.#urlStart + pathOfPage(address, address.segments, pattern)
    this.portalUrl = this.#urlStart + address.portalPath
    this.nonce = nonce ? nonce(c) : c.get('secureHeadersNonce')
  }

  get segments(): readonly string[] {
    return this.address.segments
  }

  urlOfPage(segments: readonly string[], pattern?: readonly string[]): string {
    return this.#urlStart + pathOfPage(this.address, segments, pattern)
  }

  absolute(url: string): string {
    return url.startsWith('/') ? this.address.origin + url : url
  }

  get isClosing(): boolean {
    return this.#deployer.isClosed
  }

  get isSecure(): boolean {
    // Without `publicUrl`, these are the only signs of a proxy that ends TLS. A forged one makes a cookie stricter.
    const { req } = this.c
    return [this.address.origin, req.header('origin'), req.header('x-forwarded-proto')].some((text) =>
      text?.startsWith('https'),
    )
  }

  /** Reads one of the portal's own cookies, which all hold a random id. */
  readId(name: string): string | undefined {
    const id = getCookie(this.c, this.#scoped(name))
    return isRandomId(id) ? id : undefined
  }

  sendId(name: string, id: string | undefined): void {
    const { portalPath } = this.address
    const path = portalPath && !portalPath.includes(';') ? portalPath : '/'
    this.cookies.send(
      toCookie(this.#scoped(name), id ?? '', {
        path,
        httpOnly: true,
        sameSite: 'Lax',
        secure: this.isSecure,
        maxAge: id ? undefined : 0,
      }),
    )
  }

  get userAgent(): string {
    return this.c.req.header('user-agent') ?? ''
  }

  get sessionId(): string | undefined {
    return this.readId(SESSION_COOKIE)
  }

  sendSessionId(id: string | undefined): void {
    this.sendId(SESSION_COOKIE, id)
  }

  async login(name: string, password: string, cookies: string[]): Promise<User | undefined> {
    return toUser(await this.cookies.hold(cookies, () => this.#hook('login')(this.c, name, password)))
  }

  async logout(cookies: string[]): Promise<void> {
    await this.cookies.hold(cookies, () => this.#hook('logout')(this.c))
  }

  async loginUrl(query: string): Promise<string> {
    const hook = this.#hook('authenticate')
    if (typeof hook === 'string')
      return toLoginUrl({ exchange: this, runtime: this.runtime }, this.site.findPage(hook) as PageDefinition, query)
    const returnUrl = this.absolute(withQuery(this.pageUrl, query))
    return toRedirectUrl(await this.inTime('authenticate', hook(this.c, returnUrl)))
  }

  async upgrade(events: WSEvents): Promise<Response> {
    if (!this.isUpgrade) throw new HttpError(426, 'This resource is a WebSocket', { headers: { upgrade: 'websocket' } })
    return this.inTime('upgradeWebSocket', this.#hook('upgradeWebSocket')(this.c, events))
  }

  get isUpgrade(): boolean {
    return this.c.req.header('upgrade')?.toLowerCase() === 'websocket'
  }

  /** Tells `onError` of a failure that is no window's. */
  report(error: unknown): void {
    this.runtime.report(error, { phase: 'request', request: this.c.req.raw, userId: this.known.user?.id }, this.typed)
  }

  inTime<T>(hook: keyof PortalOptions, result: Awaitable<T>): Awaitable<T> {
    return inTime(`The "${hook}" option of createPortal`, this.runtime.limits, result)
  }

  #scoped(cookieName: string): string {
    return this.scope ? `${cookieName}-${digestOf(this.scope).slice(0, 16)}` : cookieName
  }

  #hook<Name extends 'login' | 'logout' | 'authenticate' | 'upgradeWebSocket'>(
    name: Name,
  ): NonNullable<PortalOptions[Name]> {
    const hook = this.runtime.options[name]
    if (!hook) throw new TypeError(`This needs the "${name}" option of createPortal`)
    return hook
  }
}

/** A request at its three stages, as the endpoint knows it. */
export type HttpCaller = Caller<HonoExchange>
export type AdmittedHttpRequest = AdmittedRequest<HonoExchange>
export type HttpRequest = PortalRequest<HonoExchange>
