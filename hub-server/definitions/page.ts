import type { PortletDefinition, PreferenceDefaults } from './portlet.js'
import type { Awaitable, LocalizedText, Markup, User } from './values.js'

/** A portlet, or the name of a deployed one: `'cart'`, or `'shop/cart'` with its application. */
export type PortletReference = PortletDefinition | string

export interface WindowDefinition {
  portlet: PortletReference
  title?: LocalizedText
  /** `false` shows the portlet's markup alone, as for a banner or a part of the site's header. */
  titleBar?: boolean
  /** On an editable page, nobody can move or remove it. */
  locked?: boolean
  /** Laid over the portlet's defaults. */
  preferences?: PreferenceDefaults
  /** Only users with one of these roles see the window. */
  roles?: readonly string[]
}

/** Windows by id. An id is a JavaScript identifier. Only a function may leave a window `undefined`. */
export type Windows = Readonly<Record<string, PortletReference | WindowDefinition | undefined>>

/** One window, a stack of them, or a stack with a `width` from 1 to 12 relative to the row's other columns. */
export type LayoutColumn = string | readonly string[] | { windows: readonly string[]; width?: number }

/**
 * Rows of columns. Windows that it leaves out follow, one to a row.
 *
 * @example
 * [['banner'], [{ windows: ['catalog'], width: 2 }, ['cart', 'help']]]
 */
export type Layout = readonly (string | readonly LayoutColumn[])[]

/** What `windows` and `layout` get when they are functions. */
export interface PageRequest {
  request: Request
  user: User | undefined
  locale: string
  pathParameters: Readonly<Record<string, string>>
}

export interface NavigationItem {
  title: string
  url: string
  current: boolean
  /** Set on the pages above the current one. */
  containsCurrent?: true
  /** Set on a page that has child pages to show. */
  children?: readonly NavigationItem[]
}

/** What a template builds a page from. */
export interface TemplateContext extends PageRequest {
  title: string
  nonce: string | undefined
  /** The title, the hub, the window styles and the portlets' head markup. It goes into `<head>`, before any script. */
  head: Markup
  /** The ids of the windows that this user sees. */
  windows: readonly string[]
  /** One window with its title bar; nothing for a window that this user may not see. */
  window(id: string): Markup
  /** The page's rows and columns, with all windows that `window` hasn't placed. */
  readonly layout: Markup
  /** "Edit page" and the editor, for a user who may arrange this page. It needs `layout`. */
  readonly editor: Markup
  /** The messages that an action on another page has left. Unless the template places them, they start the layout. */
  readonly messages: Markup
  /** The pages that this user may open, apart from those with path parameters. */
  readonly navigation: readonly NavigationItem[]
  /** The HTTP status, on an error page. That has no windows and no hub, and `layout` holds its text. */
  readonly errorStatus?: number
}

/** Returns the whole document, from `<html>` on. */
export type Template = (page: TemplateContext) => Awaitable<Markup>

export interface PageDefinition {
  /** Below the portal's mount path. A segment such as `:id` is a path parameter. */
  path: string
  /** The name that `pageUrl` takes, and the key under which preferences and sessions are stored. The default is the path. */
  id?: string
  title?: LocalizedText
  /** Only users with one of these roles may open the page. */
  roles?: readonly string[]
  /** The id of the page above this one in the navigation. That page's `roles` guard this one too. */
  parent?: string
  /** Leaves the page out of the navigation. */
  hidden?: boolean
  /** The mount path leads here, unless a page or a route of the host has that path. */
  home?: boolean
  /** Who may arrange its windows: each logged-in user their own copy, or administrators for everyone. */
  editable?: 'user' | 'admin'
  windows: Windows | ((request: PageRequest) => Awaitable<Windows>)
  layout?: Layout | ((request: PageRequest) => Awaitable<Layout>)
  template?: Template
}
