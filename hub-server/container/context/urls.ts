import { raw } from 'hono/html'
import { assert, toText } from '../../../hub-protocol/checks.js'
import { MODE, PUBLIC } from '../../../hub-protocol/page-state.js'
import { CONTROL, encodeGroup } from '../../../hub-protocol/page-url.js'
import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import {
  ACTION_NAMES,
  CACHEABILITIES,
  type Cacheability,
  type Control,
  encodeControl,
  encodeResource,
  FORM_FIELD,
  PAGE,
} from '../../../hub-protocol/request.js'
import { ASSETS_SEGMENT } from '../../definitions/checks/page.js'
import type { ActionUrlOptions, RenderForm, RenderUrlOptions, ResourceUrlOptions } from '../../definitions/urls.js'
import { escapeText } from '../../support/markup.js'
import { warnOfMissingHandler } from '../deployment/mistakes.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { encodedStateOf, withAmpersand } from '../request/encoded-state.js'
import type { Invocation } from '../request/invocation.js'
import type { PortalRequest } from '../request/portal-request.js'
import { READS } from '../request/reads.js'
import { toHash, toParameters } from '../request/url-parameters.js'
import { tagPlaceholderOf, userTagOf } from '../request/user-tag.js'
import { destinationOf } from './destination.js'

/** Makes the URLs of one handler. `level` is the cacheability of the resource that it serves. */
export class UrlMaker {
  readonly #invocation: Invocation
  readonly #level: Cacheability

  constructor(invocation: Invocation, level: Cacheability = PAGE) {
    this.#invocation = invocation
    this.#level = level
  }

  renderUrl(options: RenderUrlOptions = {}): string {
    return this.#url(`?${this.#query(options)}`, options)
  }

  actionUrl(options: ActionUrlOptions = {}): string {
    const parameters = toParameters(options.actionParameters)
    if (options.name !== undefined) parameters[ACTION_NAMES[0]] = [toText(options.name, 'An action name')]
    const { window } = this.#invocation
    warnOfMissingHandler(window, 'action', parameters[ACTION_NAMES[0]]?.[0] ?? parameters[ACTION_NAMES[1]]?.[0])
    return this.#url(`?${this.#query(options, 'action', parameters)}`, options)
  }

  renderForm(options: RenderUrlOptions = {}): RenderForm {
    const value = escapeText(this.#query(options))
    return {
      action: this.#url('', options),
      fields: raw(`<input type="hidden" name="${FORM_FIELD}" value="${value}">`),
    }
  }

  resourceUrl({ id, parameters, cacheability = this.#level }: ResourceUrlOptions = {}): string {
    const { request, window } = this.#invocation
    if (CACHEABILITIES.indexOf(cacheability) > CACHEABILITIES.indexOf(this.#level)) {
      throw new TypeError(`A resource at ${this.#level} lacks the state for a URL at ${cacheability}`)
    }
    this.#invocation.uses.urls = true
    const resourceId = id === undefined ? undefined : toText(id, 'A resource id')
    warnOfMissingHandler(window, 'resource', resourceId)
    return `${request.exchange.pageUrl}?${encodeResource(request.state, window, toParameters(parameters), cacheability, resourceId)}`
  }

  #url(search: string, { fragment }: RenderUrlOptions): string {
    return this.#invocation.request.exchange.pageUrl + search + toHash(fragment)
  }

  /** Names the user in an action's URL. A resource that a public cache may share names nobody. */
  #userTag(): string | undefined {
    const { request, window, phase } = this.#invocation
    if (window.portlet.cache?.scope === 'public' && phase !== 'head')
      return phase === 'render' ? tagPlaceholderOf(request.runtime) : undefined
    if (request.user) this.#invocation.noteRead(READS.user)
    return userTagOf(request)
  }

  /** The state that the link leads to, then which window made it and what it changes. */
  #query(options: RenderUrlOptions, action?: 'action', parameters?: PortletParameters): string {
    const { request, window, uses } = this.#invocation
    const { id } = window
    const { copy, mode } = options
    if (this.#level !== PAGE)
      throw new TypeError(`A resource at ${this.#level} lacks the page state for a render or action URL`)
    uses.urls = true
    const { own, shared, set } = destinationOf(request.state, window, options)
    if (options.authenticated) uses.user = true
    if (options.authenticated) this.#invocation.noteRead(READS.user)

    const login = options.authenticated && !request.user ? ((mode && own[MODE]?.[0]) ?? '1') : undefined
    const { before, after } = encodedStateOf(request.state).around(id, shared && encodeGroup(PUBLIC, shared))
    const state = before + withAmpersand(encodeGroup(id, own)) + after
    // Most links are of this kind, and a window's id needs no escape.
    if (!action && !login && !set.length && copy !== 'all') return `${state}${CONTROL}window=${id}`
    const control: Control = {
      window: id,
      do: action,
      copy: copy === 'all' ? copy : undefined,
      set,
      login,
      user: action && this.#userTag(),
    }
    return state + encodeControl(control, parameters)
  }
}

/** The URL of one of the static files of the window's application. */
export function toFileUrl({ exchange }: PortalRequest, { portlet }: PortletWindow, path: string): string {
  const { name } = portlet.application.context
  assert(name, `Portlet "${portlet.name}" has no files: put it in an application that has "files"`)
  const segments = [ASSETS_SEGMENT, 'files', name, ...path.replace(/^\//, '').split('/')]
  return `${exchange.portalUrl}/${segments.map((segment) => encodeURIComponent(segment.toWellFormed())).join('/')}`
}
