import type { HtmlEscapedString } from 'hono/utils/html'

export type Awaitable<T> = T | Promise<T>

/** Output of `hono/html` or `hono/jsx`. A plain string is text, and gets escaped. */
export type Markup =
  HtmlEscapedString | string | number | boolean | null | undefined | readonly (Markup | Promise<HtmlEscapedString>)[]

/** One text, or texts by locale such as `{ en: 'Cart', de: 'Warenkorb' }`, of which the first is the fallback. */
export type LocalizedText = string | Readonly<Record<string, string>>

/** Texts by locale, then by key. The first locale is the fallback. */
export type Messages = Readonly<Record<string, Readonly<Record<string, string>>>>

/** Who is logged in, as the host application tells it. */
export interface User {
  id: string
  roles: readonly string[]
}

/**
 * Payload types by event name. Other names carry `unknown`.
 *
 * @example
 * declare module 'portlet-hub/server' {
 *   interface PortletEvents { 'cart.add': { sku: string } }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: users add to it, which a type alias doesn't allow
export interface PortletEvents {}

/**
 * The host's Hono `Env`, which types `c.var` and `c.env`.
 *
 * @example
 * declare module 'portlet-hub/server' {
 *   interface PortalEnv { Variables: { db: Database }; Bindings: { API_KEY: string } }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: as above
export interface PortalEnv {}

/** A script, stylesheet or other head markup that windows may share. */
export interface Dependency {
  name: string
  scope?: string
  /** When windows ask for several versions, the page gets the highest. */
  version?: string
  /** Without it, the markup comes from the portal's `dependencies`. */
  markup?: Awaitable<Markup>
}

export type Phase = 'head' | 'render' | 'action' | 'event' | 'resource'
