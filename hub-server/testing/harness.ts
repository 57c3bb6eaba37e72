import type { PortletClient } from '../../hub-client/index.js'
import type { Portal } from '../definitions/portal.js'
import type { User } from '../definitions/values.js'
import { PROBE, type Probe } from '../endpoint/http/probe.js'
import { CookieJar } from './cookie-jar.js'
import { createSpy, type PublishedEvent } from './spy.js'
import { mountSubject, type TestSubject } from './subject.js'

export interface TestOptions {
  /** The path and query to open. The default is the first page's path. */
  path?: string
  /** Who is logged in. It goes before the portal's own `user` function. */
  user?: User
  /** Sent with every request, such as `accept-language`. */
  headers?: Record<string, string>
  /** Hono's `c.env`. */
  env?: object
  /** For `openClientPage`: what to run in place of a portlet's `client`, by that URL. */
  clients?: Record<string, PortletClient<never>>
}

/** A real portal behind one browser's cookies, and what happened in it. */
export interface TestPortal {
  readonly portal: Portal
  /** Who is logged in. It may be changed between requests. */
  user: User | undefined
  /** The server events that were published, in order, without those of a handler that threw or redirected. */
  readonly events: PublishedEvent[]
  /** What the portal's `onError` got. */
  readonly errors: unknown[]
  /** The window's preferences as its last handler saw or stored them. The id may be left off when the page has one window. */
  preferences(windowId?: string): Record<string, string[]>
  /** Leaves nothing behind. Unless the portal is that of your own app, it runs each portlet's `destroy`. */
  close(): Promise<void>
}

export interface Harness {
  shared: TestPortal
  firstPath: string
  /** Comes before each page load. What was seen on another page, or for another user, no longer holds. */
  leaveFor(url: URL): void
  /** Comes after it. */
  setWindows(ids: readonly string[]): void
  /** Sends a request with the cookies, and follows no redirect. */
  send(request: Request): Promise<Response>
}

/** Picks the named one, or the only one. */
export function pickWindow(ids: readonly string[], id: string | undefined): string {
  if (id === undefined ? ids.length === 1 : ids.includes(id)) return id ?? (ids[0] as string)
  throw new Error(
    `${id === undefined ? 'Name a window' : `There is no window "${id}"`}: the windows are ${ids.join(', ') || 'none'}`,
  )
}

export function createHarness(subject: TestSubject, { path, user, headers = {}, env }: TestOptions): Harness {
  const mounted = mountSubject(subject)
  const spy = createSpy()
  const jar = new CookieJar()
  const errors: unknown[] = []
  const responses: Response[] = []
  let place = ''
  let windowIds: readonly string[] = []

  const noteError = (error: unknown): void => void errors.push(error)
  mounted.runtime.errorListeners.add(noteError)
  const shared: TestPortal = {
    portal: mounted.portal,
    user,
    events: spy.events,
    errors,
    preferences(id) {
      const chosen = pickWindow(windowIds, id)
      const seen = spy.preferences.get(chosen)
      if (!seen) throw new Error(`No handler of window "${chosen}" has run to see its preferences: is it minimized?`)
      return seen
    },
    async close() {
      // The portal would wait for a body that the test never read, as for a download.
      for (const { body } of responses.splice(0)) if (!body?.locked) body?.cancel().catch(() => {})
      if (mounted.isOwn) await mounted.portal.close()
      mounted.runtime.errorListeners.delete(noteError)
    },
  }

  return {
    shared,
    firstPath: path ?? mounted.defaultPath(),
    leaveFor({ pathname }) {
      const next = `${pathname} ${shared.user?.id}`
      if (next !== place) spy.preferences.clear()
      place = next
    },
    setWindows(ids) {
      windowIds = ids
    },
    async send(request) {
      for (const [name, value] of Object.entries(headers))
        if (!request.headers.has(name)) request.headers.set(name, value)
      const response = await jar.send(request, headers.cookie, (watch) => {
        const probe: Probe = { filter: spy.filter, user: shared.user, watch }
        return mounted.app.fetch(request, { ...env, [PROBE]: probe })
      })
      responses.push(response)
      return response
    },
  }
}
