import { parseState, readWindow, writeWindow } from '../../../hub-protocol/page-state.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import type { RenderState } from '../../../hub-protocol/render-state.js'
import type { Cacheability } from '../../../hub-protocol/request.js'
import type { PortletContext } from '../../definitions/contexts.js'
import { formatMessage } from '../../definitions/localize.js'
import type { Application, Session, StorablePreferences } from '../../definitions/services.js'
import type { UrlMakers } from '../../definitions/urls.js'
import type { Phase, User } from '../../definitions/values.js'
import { oncePer } from '../../support/collections.js'
import { copyRequest } from '../../support/cookies.js'
import { NotFoundError } from '../../support/http-error.js'
import { bindState } from '../forms/binding.js'
import type { Invocation } from '../request/invocation.js'
import type { PortalRequest } from '../request/portal-request.js'
import { READS } from '../request/reads.js'
import { PageUrls } from './page-urls.js'
import { openPreferences } from './preferences.js'
import { openSession } from './session.js'
import { toFileUrl, UrlMaker } from './urls.js'

const withoutSignal = oncePer((request: Request) => copyRequest(request))

/**
 * What every phase gets. The getters do their work on first use and note it for the cache. Functions are properties,
 * so that a handler may destructure its context.
 */
export class Context<P extends Phase> implements PortletContext {
  readonly phase: P
  readonly namespace: string
  readonly portletName: string
  readonly initParameters: Readonly<Record<string, string>>
  readonly application: Application
  readonly pathParameters: Readonly<Record<string, string>>
  readonly locale: string
  readonly #invocation: Invocation
  #state: RenderState | undefined

  constructor(invocation: Invocation) {
    const { request, window } = invocation
    const { config } = window.portlet
    this.#invocation = invocation
    this.phase = invocation.phase as P
    this.namespace = window.id
    this.portletName = config.portletName
    this.initParameters = config.initParameters
    this.application = config.application
    this.pathParameters = request.pathParameters
    this.locale = request.locale
  }

  /** For the portlets that the package ships. */
  static requestOf(c: PortletContext): PortalRequest {
    return (c as Context<Phase>).#invocation.request
  }

  get request(): Request {
    const { raw, client } = this.#useRequest()
    return client.isDetached ? withoutSignal(raw) : raw
  }

  get var(): PortletContext['var'] {
    return this.#useRequest().exchange.c.var
  }

  get env(): PortletContext['env'] {
    return this.#useRequest().exchange.c.env ?? {}
  }

  get record(): unknown {
    const { loaded, uses } = this.#invocation
    Object.assign(uses, loaded?.uses)
    return loaded?.record
  }

  get signal(): AbortSignal {
    return this.#invocation.controller.signal
  }

  get user(): User | undefined {
    this.#invocation.uses.user = true
    this.#invocation.noteRead(READS.user)
    return this.#invocation.request.user
  }

  get portletModes(): string[] {
    this.#invocation.noteRead(READS.user)
    return [...this.#invocation.window.modes]
  }

  /** A copy. Only actions and events hand theirs back. */
  get state(): RenderState {
    this.#state ??= readWindow(this.#invocation.request.state, this.#invocation.window)
    return this.#state
  }

  get preferences(): StorablePreferences {
    this.#invocation.noteRead(READS.preferences)
    return openPreferences(this.#invocation)
  }

  get session(): Session {
    return openSession(this.#invocation).session
  }

  readonly isUserInRole = (role: string): boolean => {
    const { roleLinks = {} } = this.#invocation.window.portlet.definition
    return !!this.user?.roles.includes(getOwn(roleLinks, role) ?? role)
  }

  readonly message: PortletContext['message'] = (key, values = {}) =>
    formatMessage(this.#invocation.window.portlet.definition.messages ?? {}, this.locale, key, { ...values } as Record<
      string,
      string | number
    >)

  get readState(): PortletContext['readState'] {
    return (schema) => bindState(schema, this.state.parameters, this.#invocation.window.portlet.limits.formFields)
  }

  get pageUrl(): PortletContext['pageUrl'] {
    return (id, options) => this.#pageUrls().pageUrl(id, options)
  }

  get backUrl(): PortletContext['backUrl'] {
    return (id, options) => this.#pageUrls().backUrl(id, options)
  }

  notFound(): never {
    throw new NotFoundError()
  }

  #useRequest(): PortalRequest {
    this.#invocation.uses.uncacheable = true
    this.#invocation.noteRead(READS.request)
    return this.#invocation.request
  }

  #pageUrls(): PageUrls {
    const { request, window, phase } = this.#invocation
    const own = (phase === 'action' || phase === 'event') && this.#state
    const state = own ? writeWindow(new Map(request.state), window, parseState(window, own)) : request.state
    return new PageUrls(this.#invocation, state)
  }
}

/** What the phases that write markup get. */
export class MarkupContext<P extends Phase> extends Context<P> implements UrlMakers {
  readonly #invocation: Invocation
  readonly #urls: UrlMaker

  constructor(invocation: Invocation, level?: Cacheability) {
    super(invocation)
    this.#invocation = invocation
    this.#urls = new UrlMaker(invocation, level)
  }

  get nonce(): string | undefined {
    this.#invocation.uses.uncacheable = true
    return this.#invocation.request.exchange.nonce
  }

  readonly renderUrl: UrlMakers['renderUrl'] = (options) => this.#urls.renderUrl(options)
  readonly actionUrl: UrlMakers['actionUrl'] = (options) => this.#urls.actionUrl(options)
  readonly resourceUrl: UrlMakers['resourceUrl'] = (options) => this.#urls.resourceUrl(options)
  readonly renderForm: UrlMakers['renderForm'] = (options) => this.#urls.renderForm(options)

  readonly fileUrl = (path: string): string => toFileUrl(this.#invocation.request, this.#invocation.window, path)
}
