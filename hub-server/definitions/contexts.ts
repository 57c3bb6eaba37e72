import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { CookieOptions } from 'hono/utils/cookie'
import type { WSEvents } from 'hono/ws'
import type { RenderState } from '../../hub-protocol/render-state.js'
import type { Cacheability } from '../../hub-protocol/request.js'
import type {
  Application,
  Binding,
  CacheControl,
  Preferences,
  ReadonlyRenderState,
  ReadonlySession,
  RefusedForm,
  RequestParameters,
  Session,
  StorablePreferences,
  UploadedFiles,
} from './services.js'
import type { UrlMakers } from './urls.js'
import type { Dependency, Phase, PortletEvents, User } from './values.js'

/** What `init` and `destroy` get. */
export interface PortletConfig {
  readonly portletName: string
  readonly initParameters: Readonly<Record<string, string>>
  readonly application: Application
}

/** What every phase gets. */
export interface PortletContext extends PortletConfig {
  readonly phase: Phase
  /** The window id: unique on the page, a JavaScript identifier, and what `portlet.register` takes. */
  readonly namespace: string
  readonly request: Request
  readonly pathParameters: Readonly<Record<string, string>>
  /** Aborts when the handler runs out of time or the client leaves, unless that is an action's and may ask again. */
  readonly signal: AbortSignal
  readonly user: User | undefined
  readonly locale: string
  /** The portlet modes that this user may use in this window. */
  readonly portletModes: readonly string[]
  readonly state: ReadonlyRenderState
  readonly preferences: Preferences
  readonly session: ReadonlySession
  /** Follows the portlet's `roleLinks`. */
  isUserInRole(role: string): boolean
  /** One of the portlet's `messages` in the user's locale, with each `{name}` filled in. */
  message(key: string, values?: Readonly<Record<string, string | number>>): string
}

interface MarkupContext extends PortletContext, UrlMakers {
  /** The CSP nonce for this response's scripts and styles, if the host set one. */
  readonly nonce: string | undefined
  /** The URL of one of the application's static files. */
  fileUrl(path: string): string
}

export interface HeadContext extends MarkupContext {
  readonly phase: 'head'
  readonly session: Session
  /** Sets the title in the window's title bar. */
  setTitle(title: string): void
  /** Sets the title of the page, for one that shows an order or a product. The last window's counts. */
  setPageTitle(title: string): void
  setStatus(status: number): void
  setHeader(name: string, value: string): void
  setCookie(name: string, value: string, options?: CookieOptions): void
  addDependency(dependency: Dependency): void
  /** Narrows the modes that the title bar offers. */
  setNextModes(modes: readonly string[]): void
}

export interface RenderContext extends MarkupContext {
  readonly phase: 'render'
  readonly cache: CacheControl
  readonly form: RefusedForm
}

interface ChangingContext extends PortletContext {
  /**
   * The same for every try of one submit by one user, and different for any other submit.
   *
   * @example
   * await sql`INSERT INTO orders (id, sku) VALUES (${c.actionId}, ${sku}) ON CONFLICT (id) DO NOTHING`
   */
  readonly actionId: string
  readonly state: RenderState
  readonly preferences: StorablePreferences
  readonly session: Session
  /** Queues a server event. The payload is copied, so it must be something that `structuredClone` takes. */
  publish<Name extends string>(
    name: Name,
    ...payload: Name extends keyof PortletEvents ? [payload: PortletEvents[Name]] : [payload?: unknown]
  ): void
}

export interface ActionContext extends ChangingContext {
  readonly phase: 'action'
  readonly parameters: RequestParameters
  readonly files: UploadedFiles
  /**
   * Sends the browser to an absolute `http(s)` URL or a full path, and drops this action's events.
   * `returnParameter` names a query parameter to add, which holds the way back to this page.
   */
  redirect(url: string, returnParameter?: string): void
  setCookie(name: string, value: string, options?: CookieOptions): void
  /**
   * Validates the form. When it is refused, the errors and what the user typed (but for the names in `omit`) reach
   * the next render as `c.form`.
   *
   * @example
   * const form = await c.bind(v.object({ email: v.pipe(v.string(), v.email()) }))
   * if (form.ok) await subscribe(form.value.email)
   */
  bind<Schema extends StandardSchemaV1>(
    schema: Schema,
    options?: { omit?: readonly string[] },
  ): Promise<Binding<StandardSchemaV1.InferOutput<Schema>>>
  /**
   * Refuses the form as `bind` does, for a reason that no schema knows. The name `''` is for the whole form.
   *
   * @example
   * if (await isTaken(form.value.email)) c.refuseForm({ email: 'This address has an account already' })
   */
  refuseForm(errors: Readonly<Record<string, string | readonly string[]>>, options?: { omit?: readonly string[] }): void
  /** Calls the host's `login` hook. On success the session gets a new id, and the page loads anew. */
  login(name: string, password: string): Promise<boolean>
  /** Calls the host's `logout` hook and ends the session. The page loads anew. */
  logout(): Promise<void>
  /** True when a user is logged in. Otherwise it redirects to where the host's `authenticate` hook says. */
  authenticate(): Promise<boolean>
}

export interface EventContext extends ChangingContext {
  readonly phase: 'event'
  /** The name that was published, which a handler for a family needs. */
  readonly eventName: string
}

export interface ResourceContext extends MarkupContext {
  readonly phase: 'resource'
  readonly preferences: StorablePreferences
  readonly session: Session
  readonly parameters: RequestParameters
  readonly files: UploadedFiles
  readonly resourceId: string | undefined
  readonly cacheability: Cacheability
  readonly cache: CacheControl
  /** Accepts a WebSocket. Return the result. It needs the portal's `upgradeWebSocket` option. */
  upgrade(events: WSEvents): Promise<Response>
}

/** The context of any phase, as a filter gets it. Narrow it by `phase`. */
export type PhaseContext = HeadContext | RenderContext | ActionContext | EventContext | ResourceContext
