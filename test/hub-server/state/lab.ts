import {
  type ActionContext,
  createPortal,
  definePortlet,
  type EventContext,
  type HeadContext,
  type PhaseContext,
  type PortalOptions,
  type PortletDefinition,
  type RenderContext,
  type ResourceContext,
  type Store,
} from 'portlet-hub/server'
import { onTestFinished, vi } from 'vitest'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'
import { hostHooks, Visitor } from '../../support/visitor.js'

export type Options = Partial<PortalOptions>

/** A portal whose errors are collected, and browsers for it. */
export function openPortal(options: PortalOptions) {
  const errors: any[] = []
  const portal = createPortal({
    ...hostHooks,
    onError: (error) => errors.push(error),
    ...options,
    limits: { slowWindowMs: Infinity, ...options.limits },
  })
  return { portal, errors, visitor: (login?: string) => new Visitor(portal.app.request, login) }
}

interface Place {
  url?: string
  window?: string
  mode?: string
  body?: BodyInit
}

/**
 * A portal with the pages `/` and `/other`, each with the windows `a` and `b`, whose handlers the test supplies one
 * request at a time: `await ann.action((c) => ...)` gives what the function returns or throws.
 */
export function openLab(
  definition: Partial<PortletDefinition> = {},
  options: Options | ((portlet: PortletDefinition) => Options) = {},
) {
  const jobs: ((c: PhaseContext) => unknown)[] = []
  const work = (c: PhaseContext): any => jobs[Number(c.request.headers.get('x-job') ?? -1)]?.(c)
  const portlet = definePortlet({
    name: 'lab',
    modes: ['view', 'edit', 'config', 'edit_defaults', 'edit_guest', 'about', 'preview'],
    head: work,
    render: work,
    action(c) {
      c.publish('ping')
      return work(c)
    },
    events: { ping: work },
    resource: async (c) => (await work(c)) ?? new Response('done'),
    ...definition,
  })
  const windows = { a: portlet, b: portlet }
  const { errors, visitor } = openPortal({
    pages: [
      { path: '/', windows },
      { path: '/other', windows },
    ],
    ...(typeof options === 'function' ? options(portlet) : options),
  })

  function browser(login?: string) {
    const inPhase =
      <C>(phase: PhaseContext['phase'], kind?: 'action' | 'resource') =>
      async <T>(job: (c: C) => T, { url = '/', window = 'a', mode, body }: Place = {}): Promise<Awaited<T>> => {
        let outcome: Promise<T> | undefined
        const count = jobs.push((c) => {
          if (c.phase !== phase || c.namespace !== window) return
          outcome = (async () => job(c as C))()
          return outcome.then(() => {})
        })
        const query = [mode && `${window}:mode=${mode}`, kind && `hub-window=${window}&hub-do=${kind}`].filter(Boolean)
        self.response = await self.fetch(`${url}?${query.join('&')}`, {
          method: kind ? 'POST' : 'GET',
          headers: { 'x-job': String(count - 1) },
          body,
        })
        const text = await self.response.text()
        if (!outcome) throw new Error(`No ${phase} ran: ${self.response.status} ${text}`)
        return await outcome
      }
    const self = Object.assign(visitor(login), {
      /** The answer to the request that ended last. */
      response: undefined as unknown as Response,
      head: inPhase<HeadContext>('head'),
      render: inPhase<RenderContext>('render'),
      action: inPhase<ActionContext>('action', 'action'),
      event: inPhase<EventContext>('event', 'action'),
      resource: inPhase<ResourceContext>('resource', 'resource'),
      preferences: (place?: Place): Promise<Record<string, string[]>> =>
        self.render((c) => c.preferences.getMap(), place),
      store: (values: Record<string, string>, place?: Place): Promise<void> =>
        self.action((c) => {
          for (const [name, value] of Object.entries(values)) c.preferences.setValue(name, value)
          return c.preferences.store()
        }, place),
      session: (scope?: 'application', place?: Place): Promise<Record<string, unknown>> =>
        self.render(
          ({ session }) => Object.fromEntries(session.getNames(scope).map((name) => [name, session.get(name, scope)])),
          place,
        ),
    })
    return self
  }
  return { browser, errors }
}

/** Holds a handler at `await gate.pass()` until the test opens it. */
export function createGate() {
  let arrive!: () => void
  let open!: () => void
  const reached = new Promise<void>((resolve) => {
    arrive = resolve
  })
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  const pass = (): Promise<void> => {
    arrive()
    return opened
  }
  return { reached, open, pass }
}

export function spyStore() {
  const { read, write, delete: remove } = memoryStore()
  return { read: vi.fn(read), write: vi.fn(write), delete: vi.fn(remove) } satisfies Store
}

/** Stops the date, and gives a function that moves it on by some seconds. Timers stay real. */
export function stopClock(now = Date.now()): (seconds: number) => void {
  vi.useFakeTimers({ toFake: ['Date'], now })
  onTestFinished(() => void vi.useRealTimers())
  return (seconds) => void vi.setSystemTime(Date.now() + seconds * 1000)
}
