import type { ReadableAtom } from 'nanostores'
import type { FlashMessage, HubErrorCode, RenderData } from '../../hub-protocol/messages.js'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import type { RenderState, RenderStateInit } from '../../hub-protocol/render-state.js'
import type { Cacheability } from '../../hub-protocol/request.js'

/** Why an operation failed. `status` is that of the HTTP response, if there was one. */
export interface HubError extends Error {
  code: HubErrorCode
  status?: number
}

/** An app's router, when it owns the history. */
export interface HubRouter {
  /** The present path, query and hash. */
  url(): string
  navigate(url: string, options: { replace: boolean }): void
  /** Calls the listener after each navigation. Returns the function that stops it. */
  subscribe(listener: () => void): () => void
}

export interface HubOptions {
  /** Who keeps the page state in the address: the hub itself, the app's router, or nobody. */
  history?: boolean | HubRouter
  /** Milliseconds without progress after which an operation fails. The default is the portal's, 30,000. */
  timeout?: number
}

export interface ConnectOptions extends HubOptions {
  /** Sent with each request of the hub. A function is called each time, for a token that gets renewed. */
  headers?: HeadersInit | (() => HeadersInit | Promise<HeadersInit>)
  credentials?: RequestCredentials
  /**
   * Takes the place of a page load: for an action's redirect, the way to the login, and a window's link to another page
   * of the portal. Return `false` to have the browser go there after all.
   */
  onNavigate?(url: URL, reason: 'redirect' | 'login' | 'link'): unknown
}

/** The hub of one portal page. */
export interface Hub {
  /** The ids of the page's windows. */
  readonly windows: readonly string[]
  readonly $busy: ReadableAtom<boolean>
  register(id: string): Promise<PortletInit>
  whenIdle(): Promise<void>
  /** Aborts a running operation, and leaves no listener or timer behind. */
  destroy(): void
}

/** The hub that `connect` gives. */
export interface AppHub extends Hub {
  /**
   * Moves to another address of the portal. Clients and mounted windows carry on wherever that page has their window.
   *
   * @example
   * await hub.moveTo('/portal/tickets/7')
   */
  moveTo(url: string | URL): Promise<void>
}

type FieldValue =
  | string
  | number
  | boolean
  | Date
  | Blob
  | null
  | undefined
  | readonly FieldValue[]
  | { readonly [name: string]: FieldValue }

/** A form, its data, or values as `c.bind` will give them. */
export type SubmitFields = HTMLFormElement | FormData | URLSearchParams | { readonly [name: string]: FieldValue }

export interface SubmitResult {
  /** False if the action has refused the form. */
  ok: boolean
  /** By whole path, such as `items.0.qty`. */
  errors: Record<string, string[]>
  /** What the action gave to `c.flash`, if anything. A window in the document shows it too. */
  messages?: FlashMessage[]
}

export interface PartialActionInit {
  /** Send a GET or POST here, with any library. */
  url: string
  /** Takes the body of the response, or `null` if the request failed. */
  setPageState(token: string | null): void
}

export interface PortletConstants {
  VIEW: 'view'
  EDIT: 'edit'
  HELP: 'help'
  NORMAL: 'normal'
  MINIMIZED: 'minimized'
  MAXIMIZED: 'maximized'
  FULL: 'cacheLevelFull'
  PORTLET: 'cacheLevelPortlet'
  PAGE: 'cacheLevelPage'
}

/** One portlet's access to the hub, as in JSR 362 chapter 22. Its functions work detached from it. */
export interface PortletInit {
  portletModes: string[]
  windowStates: string[]
  constants: PortletConstants

  /** A state listener gets the current state once, then each change. With one, the client owns the window's content. */
  addEventListener(
    type: 'portlet.onStateChange',
    listener: (type: string, state: RenderState, renderData?: RenderData) => unknown,
  ): string
  addEventListener(type: 'portlet.onError', listener: (type: string, error: HubError) => unknown): string
  /** Listens for client events. The type is a regular expression. */
  addEventListener<Payload = unknown>(type: string, listener: (type: string, payload: Payload) => unknown): string
  removeEventListener(handle: string): void
  /** Returns the number of listeners that will get the event. */
  dispatchClientEvent(type: string, payload: unknown): number

  newState(state?: RenderStateInit): RenderState
  newParameters(parameters?: PortletParameters): PortletParameters

  /** Replaces the window's whole state, with no request. */
  setRenderState(state: RenderStateInit): Promise<void>
  /** The earlier name of `setRenderState`. */
  setPortletState(state: RenderStateInit): Promise<void>
  action(parameters?: PortletParameters, form?: HTMLFormElement): Promise<void>
  action(form: HTMLFormElement, parameters?: PortletParameters): Promise<void>
  /** The hub stays busy until `setPageState` is called. */
  startPartialAction(parameters?: PortletParameters): Promise<PartialActionInit>
  createResourceUrl(
    parameters?: PortletParameters | null,
    cacheability?: Cacheability | null,
    resourceId?: string | null,
  ): Promise<string>
  isInProgress(): boolean

  /** The window's state. A subscriber observes; it doesn't own the window's content. */
  readonly $state: ReadableAtom<RenderState>
  readonly $busy: ReadableAtom<boolean>
  whenIdle(): Promise<void>
  /**
   * Waits its turn, then lets `change` edit the latest state or return another. `replace` adds no history entry.
   *
   * @example
   * await cart.updateState((state) => state.setValue('tab', 'saved'))
   */
  updateState(change: (state: RenderState) => unknown, options?: { replace?: boolean }): Promise<void>
  /**
   * Waits its turn, and runs an action with these fields. It rejects only if the request or the action fails.
   *
   * @example
   * const { ok, errors } = await cart.submit('add', { sku: 'A1', quantity: 2 })
   */
  submit(actionName: string, fields?: SubmitFields): Promise<SubmitResult>
  /** Fetches the window's markup again. It needs `portlet-hub/dom`, which portal pages load. */
  refresh(): Promise<void>
}
