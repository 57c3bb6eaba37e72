import { encodeState } from '../../hub-protocol/page-url.js'
import { parseQuery } from '../../hub-protocol/query.js'
import type { Page } from '../model/page.js'
import { findPages } from './pages.js'
import { create } from './panel.js'

const KEPT = 10
/** It looks, and doesn't listen: a state listener would change what the hub does for a window. */
const LOOK_MS = 100
const OPEN = 'portlet-hub:inspector'

const toLine = (name: string, detail: string): HTMLElement => create('li', {}, create('b', {}, name), ` ${detail}`)

function log(list: HTMLElement, name: string, detail: string): void {
  list.prepend(toLine(name, detail))
  list.children[KEPT]?.remove()
}

function toJson(payload: unknown): string {
  try {
    return JSON.stringify(payload) ?? ''
  } catch {
    return String(payload)
  }
}

/** Shows the page state, the events and the hub's requests as they happen. */
export class Inspector {
  readonly #state = create('ul', { id: 'state' })
  readonly #events = create('ul', { id: 'events' })
  readonly #requests = create('ul', { id: 'requests' })
  readonly #watched = new WeakSet<Page>()
  #query = ''

  constructor(panel: ShadowRoot) {
    const parts = { 'Page state': this.#state, Events: this.#events, Requests: this.#requests }
    const details = create(
      'details',
      {
        open: !!sessionStorage.getItem(OPEN),
        ontoggle: () => sessionStorage.setItem(OPEN, details.hasAttribute('open') ? '1' : ''),
      },
      create('summary', {}, 'Inspector'),
      ...Object.entries(parts).flatMap(([title, list]) => [create('h2', {}, title), list]),
    )
    panel.append(create('aside', { className: 'inspector', ariaLabel: 'Inspector' }, details))
    this.#watchRequests()
    this.#look()
    setInterval(() => this.#look(), LOOK_MS)
  }

  showEvent(side: 'client' | 'server', name: string, payload: string): void {
    log(this.#events, `${side} ${name}`, payload)
  }

  #look(): void {
    const pages = findPages()
    for (const page of pages) if (!this.#watched.has(page)) this.#watchEvents(page)
    const query = pages.map(({ state }) => encodeState(state)).join('&')
    if (query === this.#query) return
    this.#query = query
    this.#state.replaceChildren(...parseQuery(query).map(([key, value]) => toLine(key, value)))
  }

  #watchEvents(page: Page): void {
    this.#watched.add(page)
    const dispatch = page.listeners.dispatch.bind(page.listeners)
    page.listeners.dispatch = (type, payload) => {
      const count = dispatch(type, payload)
      this.showEvent('client', `${type}`, toJson(payload))
      return count
    }
  }

  /** The browser times every request, and the hub's say in their URL what they are for. */
  #watchRequests(): void {
    new PerformanceObserver((list) => {
      for (const { name, duration, responseStatus = '' } of list.getEntries() as PerformanceResourceTiming[]) {
        const query = new URL(name).searchParams
        const windows = query.get('hub-window') ?? query.get('hub-show') ?? ''
        if (query.has('hub-do'))
          log(this.#requests, `${query.get('hub-do')} ${windows}`, `${responseStatus} · ${Math.round(duration)} ms`)
      }
    }).observe({ type: 'resource', buffered: true })
  }
}
