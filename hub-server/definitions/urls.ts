import type { Cacheability } from '../../hub-protocol/request.js'
import type { Markup } from './values.js'

type UrlValue = string | number | null

/** Parameters for a URL. `undefined` removes a render parameter, and leaves any other out. */
export type UrlParameters = Readonly<Record<string, UrlValue | readonly UrlValue[] | undefined>>

export interface RenderUrlOptions {
  /** Render parameters, private or public. */
  parameters?: UrlParameters
  mode?: string
  windowState?: string
  /** Which of the window's present render parameters the URL starts from. The default is `public`. */
  copy?: 'none' | 'public' | 'all'
  fragment?: string
  /** Sends a visitor to the login first. */
  authenticated?: boolean
}

export interface ActionUrlOptions extends RenderUrlOptions {
  /** The key in the portlet's `action` map. */
  name?: string
  actionParameters?: UrlParameters
}

export interface ResourceUrlOptions {
  id?: string
  parameters?: UrlParameters
  /** How much state the URL holds. The default is the page's, or in a resource handler that resource's level. */
  cacheability?: Cacheability
}

export interface PageUrlOptions {
  pathParameters?: Readonly<Record<string, string | number>>
  /** Public parameters. */
  parameters?: UrlParameters
  /** Private parameters, by window id. */
  windows?: Readonly<Record<string, UrlParameters>>
  fragment?: string
  /** `true` remembers the present page and its state for `backUrl`. `false` forgets any way back. */
  back?: boolean
}

/** What a `<form method="get">` needs to keep the page state. */
export interface RenderForm {
  action: string
  /** Hidden inputs, to be placed inside the form. */
  fields: Markup
}

export interface UrlMakers {
  renderUrl(options?: RenderUrlOptions): string
  actionUrl(options?: ActionUrlOptions): string
  resourceUrl(options?: ResourceUrlOptions): string
  /** For a search box: the form's own fields become this window's render parameters. */
  renderForm(options?: RenderUrlOptions): RenderForm
}
