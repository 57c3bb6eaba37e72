import type { HubError, HubRouter, PortletInit, RenderData, RenderState, RenderStateInit } from 'portlet-hub'
import type { PortalOptions } from 'portlet-hub/server'
import { openClientPage, type TestClientPage } from 'portlet-hub/testing'
import { onTestFinished } from 'vitest'
import { hubPortal, type ReceivedAction } from './hub-portal.js'

export const STATE = 'portlet.onStateChange'
export const ERROR = 'portlet.onError'

/** A registered portlet, with what its listeners have heard since its first event. */
export interface Client extends PortletInit {
  heard: { state: RenderState; renderData?: RenderData }[]
  errors: HubError[]
  handle: string
}

export interface Shop extends TestClientPage {
  actions: ReceivedAction[]
  client(id: string): Promise<Client>
  /** Holds back the reply to the next request, which the portal has answered once `arrived` resolves. */
  hold(): { arrived: Promise<void>; release(): void }
}

export const stateOf = (
  parameters: RenderStateInit['parameters'],
  more?: Partial<RenderStateInit>,
): RenderStateInit => ({ parameters, portletMode: 'view', windowState: 'normal', ...more })

export function deferred<T = void>(): { promise: Promise<T>; resolve(value: T): void } {
  let resolve!: (value: T) => void
  const promise = new Promise<T>((done) => {
    resolve = done
  })
  return { promise, resolve }
}

/** Resolves once the hub has delivered all that is pending, as its events keep their order. */
export async function delivered(portlet: PortletInit): Promise<void> {
  // A first state event takes two turns in the queue.
  for (let turn = 0; turn < 2; turn++) {
    const { promise, resolve } = deferred<unknown>()
    const handle = portlet.addEventListener('^delivered$', resolve)
    portlet.dispatchClientEvent('delivered', null)
    await promise
    portlet.removeEventListener(handle)
  }
}

export async function listenTo(portlet: PortletInit): Promise<Client> {
  const heard: Client['heard'] = []
  const errors: HubError[] = []
  const handle = portlet.addEventListener(STATE, (_, state, renderData) => heard.push({ state, renderData }))
  portlet.addEventListener(ERROR, (_, error) => errors.push(error))
  await delivered(portlet)
  heard.length = 0
  return Object.assign(portlet, { heard, errors, handle })
}

/** Opens `hubPortal` in this document until the test ends. */
export async function openShop(query = '', more?: Partial<PortalOptions>): Promise<Shop> {
  const { options, actions } = hubPortal(more)
  const page = await openClientPage(options, { path: `/shop${query}` })
  onTestFinished(page.close)
  return Object.assign(page, {
    actions,
    client: async (id: string) => listenTo(await page.hub.register(id)),
    hold() {
      const arrived = deferred()
      const released = deferred()
      page.interceptNext(async (_, passOn) => {
        const response = await passOn()
        arrived.resolve()
        await released.promise
        return response
      })
      return { arrived: arrived.promise, release: released.resolve }
    },
  })
}

/** The name of what the call throws at once. */
export function thrownBy(call: () => unknown): string | undefined {
  try {
    call()
  } catch (error) {
    return error instanceof Error && error.message ? error.name : 'not a real Error'
  }
}

export interface MemoryRouter extends HubRouter {
  entries: string[]
  listeners: Set<() => void>
  go(steps: number): void
}

export function memoryRouter(start: string): MemoryRouter {
  let index = 0
  const router: MemoryRouter = {
    entries: [start],
    listeners: new Set(),
    url: () => router.entries[index]!,
    navigate(url, { replace }) {
      if (replace) router.entries[index] = url
      else router.entries.splice(++index, Infinity, url)
      router.go(0)
    },
    subscribe(listener) {
      router.listeners.add(listener)
      return () => router.listeners.delete(listener)
    },
    go(steps) {
      index = Math.max(0, Math.min(router.entries.length - 1, index + steps))
      for (const listener of router.listeners) listener()
    },
  }
  return router
}
