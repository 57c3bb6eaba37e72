import { raw } from 'hono/html'
import { check, isRecord, toText } from '../../hub-protocol/checks.js'
import { MODE, type PageState, PUBLIC, type StateGroup, WINDOW_STATE } from '../../hub-protocol/page-state.js'
import { encodeGroup } from '../../hub-protocol/page-url.js'
import { copyValues, getOwn, type ParameterValues, type PortletParameters } from '../../hub-protocol/parameters.js'
import {
  CACHEABILITIES,
  type Cacheability,
  type Control,
  encodeControl,
  encodeResource,
  FORM_FIELD,
  PAGE,
} from '../../hub-protocol/request.js'
import type {
  ActionUrlOptions,
  RenderForm,
  RenderUrlOptions,
  ResourceUrlOptions,
  UrlParameters,
} from '../definitions/urls.js'
import type { Invocation } from './invocation.js'
import { escapeText } from './markup.js'
import type { PortletWindow } from './page-view.js'

export const ACTION_NAMES = ['javax.portlet.action', 'jakarta.portlet.action'] as const

// A page has many links, so its state is encoded once and each link swaps in the groups that it changes.
const encodedStates = new WeakMap<PageState, [owner: string, query: string][]>()

/** The page's query with one window's group replaced, and the public one if given. It ends in `&` unless it is empty. */
export function queryWith(state: PageState, id: string, own: string, shared?: string): string {
  let groups = encodedStates.get(state)
  if (!groups) {
    groups = [...new Set([...state.keys(), PUBLIC])]
      .sort()
      .map((owner) => [owner, encodeGroup(owner, state.get(owner))])
    encodedStates.set(state, groups)
  }
  let query = ''
  let pending = own && `${own}&`
  for (const [owner, stored] of groups) {
    if (pending && owner >= id) [query, pending] = [query + pending, '']
    const text = owner === id ? '' : owner === PUBLIC ? (shared ?? stored) : stored
    if (text) query += `${text}&`
  }
  return query + pending
}

function toEntries(parameters: UrlParameters = {}): [string, ParameterValues | undefined][] {
  check(isRecord(parameters), 'URL parameters must be an object such as { page: "2" }')
  return Object.entries(parameters).map(([name, value]) => [
    name.toWellFormed(),
    value === undefined ? undefined : copyValues(name, Array.isArray(value) ? value : [value]),
  ])
}

const toParameters = (parameters: UrlParameters | undefined): PortletParameters =>
  Object.fromEntries(toEntries(parameters).filter(([, values]) => values)) as PortletParameters

type Group = Record<string, ParameterValues | undefined>

const withoutRemoved = (group: Group): StateGroup =>
  Object.fromEntries(Object.entries(group).filter(([, values]) => values)) as StateGroup

function choose(window: PortletWindow, what: string, choice: string, declared: string[]): string {
  const name = toText(choice, `A ${what}`).toLowerCase()
  check(declared.includes(name), `Window "${window.id}" has no ${what} "${choice}": use one of ${declared.join(', ')}`)
  return name
}

/** Makes the URLs of one handler. `level` is the cacheability of the resource that it serves. */
export class UrlMaker {
  readonly #invocation: Invocation
  readonly #level: Cacheability

  constructor(invocation: Invocation, level: Cacheability = PAGE) {
    this.#invocation = invocation
    this.#level = level
  }

  renderUrl(options: RenderUrlOptions = {}): string {
    return this.#url(`?${this.#query(options, {})}`, options)
  }

  actionUrl(options: ActionUrlOptions = {}): string {
    const parameters = toParameters(options.actionParameters)
    if (options.name !== undefined) parameters[ACTION_NAMES[0]] = [toText(options.name, 'An action name')]
    return this.#url(`?${this.#query(options, { do: 'action' }, parameters)}`, options)
  }

  renderForm(options: RenderUrlOptions = {}): RenderForm {
    const value = escapeText(this.#query(options, {}))
    return {
      action: this.#url('', options),
      fields: raw(`<input type="hidden" name="${FORM_FIELD}" value="${value}">`),
    }
  }

  resourceUrl({ id, parameters, cacheability = this.#level }: ResourceUrlOptions = {}): string {
    const { visit, window } = this.#invocation
    if (CACHEABILITIES.indexOf(cacheability) > CACHEABILITIES.indexOf(this.#level)) {
      throw new TypeError(`A resource at ${this.#level} lacks the state for a URL at ${cacheability}`)
    }
    this.#invocation.uses.urls = true
    const resourceId = id === undefined ? undefined : toText(id, 'A resource id')
    return `${visit.host.pageUrl}?${encodeResource(visit.state, window, toParameters(parameters), cacheability, resourceId)}`
  }

  #url(search: string, { fragment }: RenderUrlOptions): string {
    const hash = fragment === undefined ? '' : `#${encodeURI(toText(fragment, 'A fragment').replace(/^#/, ''))}`
    return this.#invocation.visit.host.pageUrl + search + hash
  }

  /** The state that the link leads to, then which window made it and what it changes. */
  #query(options: RenderUrlOptions, action: Control, parameters?: PortletParameters): string {
    const { visit, window, uses } = this.#invocation
    const { id, publicParameters, portlet } = window
    const { copy = 'public', mode, windowState } = options
    check(this.#level === PAGE, `A resource at ${this.#level} lacks the page state for a render or action URL`)
    check(['none', 'public', 'all'].includes(copy), '"copy" must be "none", "public" or "all"')
    uses.urls = true

    const present = visit.state.get(id)
    const own: Group =
      copy === 'all' ? { ...present } : { [MODE]: present?.[MODE], [WINDOW_STATE]: present?.[WINDOW_STATE] }
    const sharedChanges: Group = {}
    const set: string[] = []
    if (copy === 'none') for (const name of Object.values(publicParameters)) sharedChanges[`.${name}`] = undefined
    for (const [name, values] of toEntries(options.parameters)) {
      const sharedName = getOwn(publicParameters, name)
      if (sharedName) sharedChanges[`.${sharedName}`] = values
      else own[`.${name}`] = values
      if (!sharedName && copy === 'all') set.push(`${id}.${name}`)
    }
    if (mode !== undefined) {
      const chosen = choose(window, 'portlet mode', mode, portlet.modes)
      own[MODE] = chosen === 'view' ? undefined : [chosen]
      set.push(id + MODE)
    }
    if (windowState !== undefined) {
      const chosen = choose(window, 'window state', windowState, portlet.windowStates)
      own[WINDOW_STATE] = chosen === 'normal' ? undefined : [chosen]
      set.push(id + WINDOW_STATE)
    }
    const sharedKeys = Object.keys(sharedChanges)
    const shared = sharedKeys.length
      ? encodeGroup(PUBLIC, withoutRemoved({ ...visit.state.get(PUBLIC), ...sharedChanges }))
      : undefined
    for (const key of sharedKeys) set.push(PUBLIC + key)
    if (options.authenticated) uses.user = true

    const login = options.authenticated && !visit.user ? '1' : undefined
    const control: Control = { window: id, ...action, copy: copy === 'all' ? copy : undefined, set, login }
    return queryWith(visit.state, id, encodeGroup(id, withoutRemoved(own)), shared) + encodeControl(control, parameters)
  }
}
