import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ContextVariableMap } from 'hono'
import type { CookieOptions } from 'hono/utils/cookie'
import type { WSEvents } from 'hono/ws'
import type { FlashLevel } from '../../hub-protocol/messages.js'
import type { RenderState } from '../../hub-protocol/render-state.js'
import type { Cacheability } from '../../hub-protocol/request.js'
import type { Binding, Form, FormRecord, RefusedForm } from './forms.js'
import type {
  Application,
  CacheControl,
  Preferences,
  ReadonlyRenderState,
  ReadonlySession,
  RequestParameters,
  Session,
  StorablePreferences,
  UploadedFiles,
} from './services.js'
import type { ActionUrlOptions, PageUrlOptions, UrlMakers } from './urls.js'
import type { Dependency, Phase, PortalEnv, PortletEvents, User } from './values.js'

/** What `init` and `destroy` get. */
export interface PortletConfig {
  readonly portletName: string
  readonly initParameters: Readonly<Record<string, string>>
  readonly application: Application
}

type PartOfEnv<Key extends string> = PortalEnv extends { [_ in Key]: infer Part } ? Part : Record<string, unknown>

/** What every phase gets. `Loaded` is what the portlet's `load` gives. */
export interface PortletContext<Loaded = unknown> extends PortletConfig {
  readonly phase: Phase
  /** The window id: unique on the page, a JavaScript identifier, and what `portlet.register` takes. */
  readonly namespace: string
  readonly request: Request
  /** What the host's middleware has set with Hono's `c.set`. */
  readonly var: Readonly<ContextVariableMap & PartOfEnv<'Variables'>>
  /** Hono's `c.env`. */
  readonly env: PartOfEnv<'Bindings'>
  /** What the portlet's `load` gave. */
  readonly record: Loaded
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
  /** One of the portlet's `messages` in the user's locale, with each `{name}` filled in. An array fills `{0}`, `{1}` and so on. */
  message(key: string, values?: Readonly<Record<string, string | number>> | readonly (string | number)[]): string
  /**
   * Reads the render parameters through a schema. A value that the schema refuses counts as missing.
   *
   * @example
   * const { page } = c.readState(z.object({ page: z.number().int().min(1).default(1) }))
   */
  readState<Schema extends StandardSchemaV1>(schema: Schema): StandardSchemaV1.InferOutput<Schema>
  /**
   * The URL of a page of this portal, by its id. It throws for an unknown page or a missing path parameter.
   *
   * @example
   * c.pageUrl('ticket', { pathParameters: { id: 7 }, back: true })
   */
  pageUrl(pageId: string, options?: PageUrlOptions): string
  /** The page, in its state, whose link had `back: true` or that sent the visitor to log in. Otherwise it is the fallback. */
  backUrl(fallbackPageId: string, fallbackOptions?: PageUrlOptions): string
  /** Ends the handler with a 404. On a page, the window says so and the other windows work. */
  notFound(): never
}

/** What `data` gets, and what the phases that write markup have in common. */
export interface MarkupContext<Loaded = unknown> extends PortletContext<Loaded>, UrlMakers {
  /** The CSP nonce for this response's scripts and styles, if the host set one. */
  readonly nonce: string | undefined
  /** The URL of one of the application's static files. */
  fileUrl(path: string): string
}

export interface HeadContext<Loaded = unknown> extends MarkupContext<Loaded> {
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

export interface RenderContext<Loaded = unknown> extends MarkupContext<Loaded> {
  readonly phase: 'render'
  readonly cache: CacheControl
  readonly form: RefusedForm
  /**
   * The fields of a form for this schema. They show the record, or what the user typed into this form if it was refused.
   *
   * @example
   * const form = c.formFor(Ticket, ticket, { name: 'save' })
   * return html`<form ${form.attributes}>${form.input('title', 'Title')}<button>Save</button></form>`
   */
  formFor<Schema extends StandardSchemaV1>(
    schema: Schema,
    record?: FormRecord<StandardSchemaV1.InferInput<Schema>> | null,
    action?: ActionUrlOptions,
  ): Form<StandardSchemaV1.InferInput<Schema>>
}

interface ChangingContext<Loaded> extends PortletContext<Loaded> {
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
  /** Refreshes the windows whose `refreshOn` has this topic, in every open page. It is sent once the handler's changes are saved. */
  broadcast(topic: string): void
  /** Shows a message once: in this window, or on the next page after a redirect. The default level is `info`. */
  flash(text: string, level?: FlashLevel): void
  /** Queues a server event. The payload is copied, so it must be something that `structuredClone` takes. */
  publish<Name extends string>(
    name: Name,
    ...payload: Name extends keyof PortletEvents ? [payload: PortletEvents[Name]] : [payload?: unknown]
  ): void
}

export interface ActionContext<Loaded = unknown> extends ChangingContext<Loaded> {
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

export interface EventContext<Loaded = unknown> extends ChangingContext<Loaded> {
  readonly phase: 'event'
  /** The name that was published, which a handler for a family needs. */
  readonly eventName: string
}

export interface ResourceContext<Loaded = unknown> extends MarkupContext<Loaded> {
  readonly phase: 'resource'
  readonly preferences: StorablePreferences
  readonly session: Session
  readonly parameters: RequestParameters
  readonly files: UploadedFiles
  readonly resourceId: string | undefined
  readonly cacheability: Cacheability
  readonly cache: CacheControl
  /**
   * A response that the browser saves under this name. Its type is the file's, or else goes by the name.
   *
   * @example
   * resource: (c) => c.download(toCsv(tickets), 'tickets.csv')
   */
  download(content: BodyInit, fileName: string): Response
  download(content: File): Response
  /** Refreshes the windows whose `refreshOn` has this topic, in every open page. It is sent once the handler's changes are saved. */
  broadcast(topic: string): void
  /** Accepts a WebSocket. Return the result. It needs the portal's `upgradeWebSocket` option. */
  upgrade(events: WSEvents): Promise<Response>
}

/** The context of any phase, as a filter gets it. Narrow it by `phase`. */
export type PhaseContext = HeadContext | RenderContext | ActionContext | EventContext | ResourceContext
