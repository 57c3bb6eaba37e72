import { atom, type ReadableAtom, type WritableAtom } from 'nanostores'
import type { Hub, RenderState } from 'portlet-hub'
import type { ServerEvent } from '../../portlets/inspector.js'

export interface Entry {
  key: number
  kind: string
  name: string
  detail: string
}

export interface Observations {
  $busy: ReadableAtom<boolean>
  $states: ReadableAtom<Record<string, RenderState>>
  $events: ReadableAtom<Entry[]>
  $requests: ReadableAtom<Entry[]>
}

const KEPT = 5
let lastKey = 0

function log($entries: WritableAtom<Entry[]>, kind: string, name: string, detail: string): void {
  $entries.set([{ key: ++lastKey, kind, name, detail }, ...$entries.get()].slice(0, KEPT))
}

/** The browser times every request, and the hub's say in their URL what they are for. */
function observeRequests($requests: WritableAtom<Entry[]>): void {
  new PerformanceObserver((list) => {
    for (const { name, duration, responseStatus } of list.getEntries() as PerformanceResourceTiming[]) {
      const query = new URL(name).searchParams
      const kind = query.get('hub-do')
      const windows = query.get('hub-window') ?? query.get('hub-show')?.replaceAll(',', ', ') ?? ''
      if (kind) log($requests, kind, windows, `${responseStatus ?? ''} · ${Math.round(duration)} ms`)
    }
  }).observe({ type: 'resource', buffered: true })
}

/** Watches a hub through its public API. `id` is the inspector's own window. */
export async function observe(hub: Hub, id: string): Promise<Observations> {
  const $states = atom<Record<string, RenderState>>({})
  const $events = atom<Entry[]>([])
  const $requests = atom<Entry[]>([])

  // Unlike a state listener, a subscriber leaves the window's links and forms as they are.
  for (const window of hub.windows) {
    hub
      .register(window)
      .then(({ $state }) => $state.subscribe((state) => $states.set({ ...$states.get(), [window]: state })))
  }

  const inspector = await hub.register(id)
  inspector.addEventListener('.*', (type, payload) => log($events, 'client', type, JSON.stringify(payload)))

  const seen = new Set<string>()
  inspector.addEventListener('portlet.onStateChange', (_type, _state, renderData) => {
    const events: ServerEvent[] = JSON.parse(renderData?.content ?? '[]')
    for (const event of events) {
      if (!seen.has(event.id)) log($events, 'server', event.name, JSON.stringify(event.payload))
      seen.add(event.id)
    }
  })

  observeRequests($requests)
  return { $busy: hub.$busy, $states, $events, $requests }
}
