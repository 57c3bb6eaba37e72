import type { ActionContext, EventContext, PhaseContext } from '../definitions/contexts.js'
import type { Filter } from '../definitions/portlet.js'
import type { StorablePreferences } from '../definitions/services.js'

export interface PublishedEvent {
  name: string
  payload: unknown
  windowId: string
}

/** The outermost filter, and what it has seen. */
export interface Spy {
  filter: Filter
  events: PublishedEvent[]
  /** By window id. */
  preferences: Map<string, Record<string, string[]>>
}

/** Notes what is stored, and so leaves out the changes that a handler makes and drops. */
function watchPreferences(c: PhaseContext, seen: Spy['preferences']): void {
  const preferences = c.preferences as StorablePreferences
  const store = preferences.store.bind(preferences)
  const note = (): void => void seen.set(c.namespace, preferences.getMap())
  note()
  preferences.store = () => {
    const storing = store()
    // Not through its own `then`, by which the portal would take it as awaited.
    Promise.prototype.then.call(storing, note, () => {})
    return storing
  }
}

/** Returns the function that gives the events which the container goes on to deliver. */
function watchEvents(c: ActionContext | EventContext): () => PublishedEvent[] {
  const published: PublishedEvent[] = []
  let isRedirected = false
  const { publish } = c
  c.publish = (name: string, payload?: unknown) => {
    publish(name, payload)
    published.push({ name, payload: structuredClone(payload), windowId: c.namespace })
  }
  if (c.phase === 'action') {
    const { redirect } = c
    c.redirect = (...args) => {
      redirect(...args)
      isRedirected = true
    }
  }
  return () => (isRedirected ? [] : published)
}

export function createSpy(): Spy {
  const events: Spy['events'] = []
  const preferences: Spy['preferences'] = new Map()
  const filter: Filter = async (c, next) => {
    watchPreferences(c, preferences)
    if (c.phase !== 'action' && c.phase !== 'event') return next()
    const delivered = watchEvents(c)
    await next()
    events.push(...delivered())
  }
  return { filter, events, preferences }
}
