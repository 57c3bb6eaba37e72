import type { WSEvents } from 'hono/ws'
import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import type { PortletContext } from '../../definitions/contexts.js'
import type { Filter } from '../../definitions/portlet.js'
import type { User } from '../../definitions/values.js'
import type { Site } from '../deployment/site.js'

/** All that the container needs of the HTTP exchange. */
export interface Exchange {
  /** It gets the stored pages when those have been read. */
  site: Site
  /** The version of the last broadcast that this request's renders are sure to include. */
  liveAt: string | undefined
  /** The parameters of the action or the resource, once they have been read. No log or span may show them. */
  typed: PortletParameters | undefined
  /** Hono's context, as far as portlets see it. */
  readonly c: Pick<PortletContext, 'var' | 'env'>
  /** The testing kit's, which goes around all others. */
  readonly outerFilter: Filter | undefined
  /** The page's decoded path segments, below the mount path. */
  readonly segments: readonly string[]
  /** The page's address and the portal's, as markup should have them. */
  readonly pageUrl: string
  readonly portalUrl: string
  urlOfPage(segments: readonly string[], pattern?: readonly string[]): string
  /** Makes one of those absolute. */
  absolute(url: string): string
  readonly nonce: string | undefined
  /** When the request's headers came, as a `moment`. */
  readonly arrivedAt: number
  readonly userAgent: string
  readonly sessionId: string | undefined
  sendSessionId(id: string | undefined): void
  /** These two add the hook's cookies to `cookies`, and keep them out of the response. */
  login(name: string, password: string, cookies: string[]): Promise<User | undefined>
  logout(cookies: string[]): Promise<void>
  /** `query` is the state of this page to return to. */
  loginUrl(query: string): Promise<string>
  upgrade(events: WSEvents): Promise<Response>
}
