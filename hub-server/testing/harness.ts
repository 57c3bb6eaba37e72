import { Hono } from 'hono'
import { isRecord } from '../../hub-protocol/checks.js'
import { createPortal } from '../create-portal.js'
import type { Portal, PortalOptions } from '../definitions/portal.js'
import type { PortletDefinition } from '../definitions/portlet.js'
import type { User } from '../definitions/values.js'
import { keepCookie } from '../support/cookies.js'
import { createSpy, type PublishedEvent } from './spy.js'

/** One portlet, which gets a page at `/` and its name as window id, or a whole portal's options. */
export type TestSubject = PortletDefinition | PortalOptions

export interface TestOptions {
  /** The path and query to open. The default is the first page's path. */
  path?: string
  /** Who is logged in. It goes before the portal's own `user` function. */
  user?: User
  /** Sent with every request, such as `accept-language`. */
  headers?: Record<string, string>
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
  /** Runs each portlet's `destroy`, and leaves nothing behind. */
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

const toWindowId = (name: string): string => name.replace(/[^$\p{ID_Continue}]/gu, '_').replace(/^\d/, '_$&')

function toOptions(subject: TestSubject): PortalOptions {
  if (!isRecord(subject as unknown) || 'deploy' in subject) {
    throw new TypeError('Pass a portlet, or the options that you give to createPortal: the kit makes its own portal')
  }
  if (!('name' in subject)) return subject
  return { pages: [{ path: '/', windows: { [toWindowId(String(subject.name))]: subject } }] }
}

function firstPathOf({ pages: [page] }: PortalOptions): string {
  if (page?.path.includes('/:')) throw new Error(`The page "${page.path}" has parameters: give the "path" to open`)
  return page?.path ?? '/'
}

/** Picks the named one, or the only one. */
export function pickWindow(ids: readonly string[], id: string | undefined): string {
  if (id === undefined ? ids.length === 1 : ids.includes(id)) return id ?? (ids[0] as string)
  throw new Error(
    `${id === undefined ? 'Name a window' : `There is no window "${id}"`}: the windows are ${ids.join(', ') || 'none'}`,
  )
}

export function createHarness(subject: TestSubject, { path, user, headers = {} }: TestOptions): Harness {
  const options = toOptions(subject)
  const spy = createSpy()
  const errors: unknown[] = []
  const responses: Response[] = []
  let place = ''
  let windowIds: readonly string[] = []

  const portal = createPortal({
    ...options,
    filters: [spy.filter, ...(options.filters ?? [])],
    // No proxy stands in front of this portal, so links to the public address would lead away from it.
    publicUrl: undefined,
    // A test wants the whole page, with each window in its place.
    limits: { slowWindowMs: Infinity, ...options.limits },
    user: (c) => shared.user ?? options.user?.(c),
    onError(error, source) {
      errors.push(error)
      return options.onError?.(error, source)
    },
  })
  const shared: TestPortal = {
    portal,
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
      await portal.close()
    },
  }

  const jar = new Map<string, string>()
  const app = new Hono()
    .use(async (c, next) => {
      // happy-dom's Response drops Set-Cookie, so cookies are noted as they are set.
      const cookies: string[] = []
      const header = c.header.bind(c)
      const watched = (name: string, value?: string, options?: { append?: boolean }) => {
        if (name.toLowerCase() === 'set-cookie') {
          if (!options?.append) cookies.length = 0
          if (value) cookies.push(value)
        }
        header(name, value, options)
      }
      // Hono 5 doesn't let it be assigned.
      Object.defineProperty(c, 'header', { value: watched })
      await next()
      for (const cookie of cookies) keepCookie(jar, cookie)
    })
    .route('/', portal.app)

  return {
    shared,
    firstPath: path ?? firstPathOf(options),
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
      const cookies = [...jar].map((pair) => pair.join('='))
      if (cookies.length)
        request.headers.set('cookie', [...cookies, ...(headers.cookie ? [headers.cookie] : [])].join('; '))
      const response = await app.fetch(request)
      responses.push(response)
      return response
    },
  }
}
