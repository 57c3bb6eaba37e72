import type {
  ActionContext,
  EventContext,
  HeadContext,
  MarkupContext,
  PhaseContext,
  PortletConfig,
  PortletContext,
  RenderContext,
  ResourceContext,
} from './contexts.js'
import type { Preferences } from './services.js'
import type { Awaitable, Dependency, LocalizedText, Markup, Messages, Phase, PortletEvents } from './values.js'

/** One function for all, or a map by portlet mode, action name or resource id. */
export type Handlers<Handler> = Handler | Readonly<Record<string, Handler>>

// Declared as a method, so that the handlers of typed events also fit the index signature below.
type EventHandler<Payload, Loaded> = { handle(c: EventContext<Loaded>, payload: Payload): unknown }['handle']

export type EventHandlers<Loaded = unknown> = {
  readonly [Name in keyof PortletEvents]?: EventHandler<PortletEvents[Name], Loaded>
} & {
  readonly [name: string]: EventHandler<unknown, Loaded>
}

/** Local names, each with the name that it has on the page, or with that name followed by its aliases. */
export type SharedNames = Readonly<Record<string, string | readonly string[]>>

export type PreferenceDefaults = Readonly<
  Record<string, readonly string[] | { values: readonly string[]; readOnly?: boolean }>
>

/**
 * Wraps a phase. Return nothing to keep the result of `next`, or return another; skip `next` to stop the chain.
 *
 * @example
 * const timing: Filter = async (c, next) => {
 *   const start = performance.now()
 *   await next()
 *   console.log(c.phase, c.namespace, performance.now() - start)
 * }
 */
export type Filter = (c: PhaseContext, next: () => Promise<unknown>) => unknown

/** A filter for some phases or portlets only. A portlet name may end in `*`. */
export interface FilterMapping {
  filter: Filter
  phases?: readonly Phase[]
  portlets?: readonly string[]
}

export interface CacheSettings {
  /** `-1` is for ever. */
  seconds: number
  /** `private` (the default) keeps one copy for each user; `public` shares it. */
  scope?: 'private' | 'public'
}

/** `Data` is what `data` gives, and `Loaded` what `load` does. */
export interface PortletDefinition<Data = unknown, Loaded = unknown> {
  name: string
  title?: LocalizedText
  /** Its group in the catalogue of editable pages. `false` keeps it out of there. */
  category?: LocalizedText | false
  messages?: Messages
  /** The portlet modes of a single `render` function. `view` is always one. If it is listed, a map's other modes aren't offered. */
  modes?: readonly string[]
  /** Custom window states, beyond `normal`, `minimized` and `maximized`. `pop_up` is a modal dialog. */
  windowStates?: readonly string[]
  publicParameters?: readonly string[] | SharedNames
  /** Translates the names in `events` and `publish`. Names that it doesn't list stay as they are. */
  eventNames?: SharedNames
  preferences?: PreferenceDefaults
  /** Runs before preferences are stored. Return the names that fail, or throw a `ValidatorException`. */
  validatePreferences?: (preferences: Preferences) => Awaitable<readonly string[] | void>
  initParameters?: Readonly<Record<string, string>>
  /** Only users with one of these roles see the portlet. */
  roles?: readonly string[]
  /** The roles that may use a mode. */
  modeRoles?: Readonly<Record<string, readonly string[]>>
  /** The portlet's own names for the portal's roles, for `isUserInRole`. */
  roleLinks?: Readonly<Record<string, string>>
  dependencies?: readonly Dependency[]
  /** A number is the seconds of a private cache. */
  cache?: number | CacheSettings
  /** Overrides the portal's limits. `fileBytes` also limits each single file. */
  limits?: {
    formBytes?: number
    formFields?: number
    uploadBytes?: number
    fileBytes?: number
    textBytes?: number
    handlerMs?: number
  }
  /** Lets its actions run beside the same user's others. Then `get` and `set` of one name may lose a change. */
  concurrent?: boolean
  /**
   * How fresh markup gets into an open page: by changing the window's elements, by replacing them, or by loading the
   * page. The default replaces a window that has scripts, and morphs any other.
   */
  update?: 'morph' | 'replace' | 'reload'
  filters?: readonly (Filter | FilterMapping)[]
  /** Sends the default resource as `renderData` with the page, and with every action that affects the window. */
  renderData?: boolean
  /** The URL of a module whose default export is `defineClient(…)`. A relative one names a file of the application. */
  client?: string

  init?: (config: PortletConfig) => unknown
  destroy?: (config: PortletConfig) => unknown
  /**
   * Loads the record that the other handlers get as `c.record`. Write it before them, so that they get its type.
   *
   * @example
   * load: async (c) => (await findTicket(c.pathParameters.id)) ?? c.notFound()
   */
  load?: (c: PortletContext) => Awaitable<Loaded>
  /**
   * The topics whose broadcasts refresh its windows in every open page.
   *
   * @example
   * refreshOn: (c) => [`ticket.${c.pathParameters.id}`]
   */
  refreshOn?: readonly string[] | ((c: PortletContext<Loaded>) => Awaitable<readonly string[]>)
  /** Seconds between refreshes, for data that nobody announces. */
  refreshEvery?: number
  /** Its result reaches the `client` as JSON, with each update of the window. */
  data?: (c: MarkupContext<Loaded>) => Awaitable<Data>
  /** Runs before the first byte of the page. What it returns goes into `<head>`. */
  head?: (c: HeadContext<Loaded>) => Awaitable<Markup | void>
  render: Handlers<(c: RenderContext<Loaded>) => Awaitable<Markup | void>>
  /** In a map, the key `default` takes actions that have no name. */
  action?: Handlers<(c: ActionContext<Loaded>) => unknown>
  /** Handlers by event name. A name that ends in `.*` takes a family, and `*` takes all. */
  events?: EventHandlers<Loaded>
  /** In a map, the key `default` takes requests that have no id. Only after `c.cache.confirm` may it return nothing. */
  resource?: Handlers<(c: ResourceContext<Loaded>) => Awaitable<Response | undefined>>
}

/**
 * Types a portlet. `createPortal` checks it, along with everything else.
 *
 * @example
 * const hello = definePortlet({ name: 'hello', render: (c) => html`<p>Hello, ${c.user?.id ?? 'visitor'}</p>` })
 */
export const definePortlet = <Data = unknown, Loaded = unknown>(
  definition: PortletDefinition<Data, Loaded>,
): PortletDefinition<Data> => definition as PortletDefinition<Data>
