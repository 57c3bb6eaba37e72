import { Hono } from 'hono'
import { createPortal } from '../create-portal.js'
import type { Portal, PortalOptions } from '../definitions/portal.js'
import type { Filter, PortletDefinition } from '../definitions/portlet.js'
import type { User } from '../definitions/values.js'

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
  /** The server events that were published, in order. */
  readonly events: { name: string; payload: unknown; windowId: string }[]
  /** What the portal's `onError` got. */
  readonly errors: unknown[]
  /** The window's preferences as its last render saw them. The id may be left off when the page has one window. */
  preferences(windowId?: string): Record<string, string[]>
  /** Runs each portlet's `destroy`, and leaves nothing behind. */
  close(): Promise<void>
}

export interface Harness {
  shared: TestPortal
  firstPath: string
  /** Sends a request with the cookies, and follows no redirect. */
  send(request: Request): Promise<Response>
}

const toWindowId = (name: string): string => name.replace(/[^$\p{ID_Continue}]/gu, '_').replace(/^\d/, '_$&')

const toOptions = (subject: TestSubject): PortalOptions =>
  'render' in subject ? { pages: [{ path: '/', windows: { [toWindowId(subject.name)]: subject } }] } : subject

/** Picks the named one, or the only one. */
export function pickWindow(ids: string[], id: string | undefined): string {
  if (id === undefined ? ids.length === 1 : ids.includes(id)) return id ?? (ids[0] as string)
  throw new Error(
    `${id === undefined ? 'Name a window' : `There is no window "${id}"`}: the windows are ${ids.join(', ') || 'none'}`,
  )
}

function keepCookie(jar: Map<string, string>, cookie: string): void {
  const [, name = '', value = ''] = /^([^=;]*)=([^;]*)/.exec(cookie) ?? []
  const expires = Date.parse(/;\s*expires=([^;]*)/i.exec(cookie)?.[1] ?? '')
  if (/;\s*max-age=(0|-)/i.test(cookie) || expires < Date.now()) jar.delete(name)
  else jar.set(name, value)
}

export function createHarness(subject: TestSubject, { path, user, headers = {} }: TestOptions): Harness {
  const options = toOptions(subject)
  const seenPreferences = new Map<string, Record<string, string[]>>()
  const events: TestPortal['events'] = []
  const errors: unknown[] = []

  const spy: Filter = async (c, next) => {
    if (c.phase === 'render') seenPreferences.set(c.namespace, c.preferences.getMap())
    if (c.phase !== 'action' && c.phase !== 'event') return next()
    const published: TestPortal['events'] = []
    const { publish } = c
    c.publish = (name: string, payload?: unknown) => {
      publish(name, payload)
      published.push({ name, payload: structuredClone(payload), windowId: c.namespace })
    }
    await next()
    events.push(...published)
  }
  const portal = createPortal({
    ...options,
    filters: [spy, ...(options.filters ?? [])],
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
    events,
    errors,
    preferences: (id) => seenPreferences.get(pickWindow([...seenPreferences.keys()], id)) ?? {},
    close: portal.close,
  }

  const jar = new Map<string, string>()
  const app = new Hono()
    .use((c, next) => {
      // happy-dom's Response drops Set-Cookie, so cookies are taken as they are set.
      const { header } = c
      c.header = (name: string, value?: string, append?: { append?: boolean }) => {
        if (value && name.toLowerCase() === 'set-cookie') keepCookie(jar, value)
        header(name, value, append)
      }
      return next()
    })
    .route('/', portal.app)

  return {
    shared,
    firstPath: path ?? options.pages[0]?.path ?? '/',
    async send(request) {
      for (const [name, value] of Object.entries(headers))
        if (!request.headers.has(name)) request.headers.set(name, value)
      const cookies = [...jar].map((pair) => pair.join('='))
      if (cookies.length)
        request.headers.set('cookie', [...cookies, ...(headers.cookie ? [headers.cookie] : [])].join('; '))
      return app.fetch(request)
    },
  }
}
