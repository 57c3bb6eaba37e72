import type { WSEvents } from 'hono/ws'
import type { User } from '../../definitions/values.js'

/** All that the container needs of the HTTP exchange. */
export interface Exchange {
  /** The page's address and the portal's, as markup should have them. */
  readonly pageUrl: string
  readonly portalUrl: string
  urlOfPage(segments: readonly string[]): string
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
  loginUrl(returnUrl: string): Promise<string>
  upgrade(events: WSEvents): Promise<Response>
}
