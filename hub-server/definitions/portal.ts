import type { Context, Hono } from 'hono'
import type { WSEvents } from 'hono/ws'
import type { ApplicationDefinition } from './application.js'
import type { Broker } from './broker.js'
import type { Limits } from './limits.js'
import type { PageDefinition, Template, Windows } from './page.js'
import type { Filter, FilterMapping, PortletDefinition } from './portlet.js'
import type { Store } from './store.js'
import type { Telemetry } from './telemetry.js'
import type { Awaitable, Dependency, LocalizedText, Messages, Phase, User } from './values.js'

/** What a portal serves. */
export interface Deployment {
  pages?: readonly PageDefinition[]
  /** Portlets that pages refer to by name. Those that a page holds itself needn't be listed. */
  portlets?: readonly PortletDefinition[]
  applications?: readonly ApplicationDefinition[]
  /** Windows that every page has, unless it has its own of that id. A deployment replaces them all. */
  windows?: Windows
}

/** Where an error arose. */
export interface ErrorSource {
  phase: Phase | 'init' | 'destroy' | 'request'
  portletName?: string
  windowId?: string
  request?: Request
  /** Of the user who is logged in. */
  userId?: string
}

/** What `portal.health()` has found. */
export interface Health {
  /** True if the store and the broker answer, and the portal isn't closing. */
  ok: boolean
  store: boolean
  broker: boolean
  /** Their names, after that of their application if they have one: `shop/cart`. */
  unavailablePortlets: string[]
}

export interface PortalOptions extends Deployment {
  pages: readonly PageDefinition[]
  /** The site's name in the default theme. */
  title?: LocalizedText
  /** The template of pages that have none of their own. */
  template?: Template
  /** URLs of stylesheets that follow the theme's on every page. */
  stylesheets?: readonly string[]
  /** URLs of scripts that follow the hub on every page. A plain URL runs before any window's markup. */
  scripts?: readonly (string | { src: string; type?: 'module'; defer?: boolean })[]
  /** The ids of the windows that the theme shows in its header, without title bars. */
  header?: readonly string[]
  /** Public parameters that follow the user from page to page, in the navigation and in `pageUrl`. */
  stickyParameters?: readonly string[]
  /** Markup for the dependencies that portlets only name. */
  dependencies?: readonly Dependency[]
  /** Keeps preferences and sessions. The default is bounded memory, which forgets everything at a restart. */
  store?: Store
  /**
   * Keeps stored data, cached results and the portal's cookies apart between tenants or portals. `''` is no scope,
   * and `undefined` from the function fails the request.
   *
   * @example
   * app.route('/:tenant', createPortal({ pages, scope: (c) => c.req.param('tenant') }).app)
   */
  scope?: string | ((c: Context) => Awaitable<string | undefined>)
  /** Carries broadcasts to other servers. The default works within one process. */
  broker?: Broker
  /** A path such as `/pages`. Administrators can then create pages below it, in the portlet named `pageAdmin`. */
  storedPages?: string
  filters?: readonly (Filter | FilterMapping)[]
  limits?: Partial<Limits>
  /** Gets the details that the browser never sees. The default logs them. */
  onError?: (error: unknown, source: ErrorSource) => unknown
  /** Spans and metrics: `openTelemetry()` from `portlet-hub/otel`. */
  telemetry?: Telemetry

  /** The address of the server as browsers see it, with the prefix that a proxy adds: `https://host/intranet`. */
  publicUrl?: string
  /** Other origins that may call the portal, such as a development server's. */
  allowedOrigins?: readonly string[]
  /** The response's CSP nonce. The default is that of Hono's `secureHeaders`. */
  nonce?: (c: Context) => string | undefined
  /** The function of this name from your Hono adapter, for resources that accept a WebSocket. */
  upgradeWebSocket?: (c: Context, events: WSEvents) => Promise<Response>

  user?: (c: Context) => Awaitable<User | undefined>
  /** The role that may use the modes `config`, `edit_defaults` and `edit_guest`. The default is `admin`. */
  adminRole?: string
  /** Checks the credentials and logs the user in, for example by a cookie. Gives the user, or nothing to refuse. */
  login?: (c: Context, name: string, password: string) => Awaitable<User | undefined>
  logout?: (c: Context) => unknown
  /** The id of the login page. Or a function that gives its URL, which should lead to `returnUrl` afterwards. */
  authenticate?: string | ((c: Context, returnUrl: string) => Awaitable<string>)

  /** The site's locales, of which the first is the fallback. Without it, `locale` is the browser's first choice. */
  locales?: readonly string[]
  /** The locale that the user chose, which goes before `Accept-Language`. */
  locale?: (c: Context) => Awaitable<string | undefined>
  /** Translations of the theme's own texts, and labels for custom modes and window states. */
  messages?: Messages
}

export interface Portal {
  /** Mount it with `app.route(path, portal.app)`. Requests for other paths pass through. */
  readonly app: Hono
  /**
   * Answers 404 with the portal's error page.
   *
   * @example
   * app.notFound(portal.notFound)
   */
  readonly notFound: (c: Context) => Promise<Response>
  /**
   * Adds portlets and applications, or replaces those of the same name; likewise pages, by id. It resolves when the
   * new versions serve. If a check or an `init` fails, it rejects and nothing changes.
   */
  deploy(deployment: Deployment): Promise<void>
  /** Removes portlets and applications by name, with their windows, and pages by id. Stored data stays. */
  undeploy(names: {
    portlets?: readonly string[]
    applications?: readonly string[]
    pages?: readonly string[]
  }): Promise<void>
  /**
   * Refreshes the windows whose `refreshOn` has this topic. If the broker is down, it is sent when that is back. Where the
   * portal's `scope` is a function, it reaches all scopes unless it names one.
   *
   * @example
   * await portal.broadcast('ticket.changed')
   */
  broadcast(topic: string, options?: { scope?: string }): Promise<void>
  /**
   * Asks the store and the broker, and waits two seconds at most. It never rejects.
   *
   * @example
   * app.get('/health', async (c) => c.json(await portal.health()))
   */
  health(): Promise<Health>
  /**
   * Erases a user's preferences, sessions and arranged pages. Where the portal's `scope` is a function, name the scope.
   *
   * @example
   * await portal.eraseUser('ann')
   */
  eraseUser(id: string, options?: { scope?: string }): Promise<void>
  /** Refuses new requests, lets running ones finish, and then runs each portlet's `destroy`. */
  close(): Promise<void>
}
