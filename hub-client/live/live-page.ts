import { countOf, epochOf, type LiveEvent, type PageLive, type WindowLive } from '../../hub-protocol/live.js'
import type { Reply } from '../../hub-protocol/messages.js'
import { changedWindows, type PageState } from '../../hub-protocol/page-state.js'
import type { Page } from '../model/page.js'
import type { Authorize } from '../transport/http-transport.js'
import { LiveWindow } from './live-window.js'
import { Refresher } from './refresher.js'
import { Tabs } from './tabs.js'

/** A tab that has been hidden for so long stops listening, and catches up when it is shown. */
const HIDDEN_MS = 60_000
/** How often it looks whether a window that has to wait can have its refresh. */
const LOOK_MS = 250

const latestOf = (versions: (string | undefined)[]): string | undefined =>
  versions.filter((each) => each !== undefined).sort((a, b) => countOf(b) - countOf(a))[0]

/** Keeps the live windows of one page up to date. */
export class LivePage {
  readonly #page: Page
  readonly #group: string
  readonly #authorize: Authorize | undefined
  readonly #lifetime = new AbortController()
  readonly #refresher: Refresher
  readonly #windows = new Map<string, LiveWindow>()
  readonly #fetching = new Set<LiveWindow>()
  /** Each topic's last change, and the proofs that don't hold. */
  readonly #changes = new Map<string, string>()
  #refused: string[] = []
  #state: PageState
  #tabs: Tabs | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #hiding: ReturnType<typeof setTimeout> | undefined

  constructor(page: Page, { group, windows }: PageLive, authorize?: Authorize) {
    const { signal } = this.#lifetime
    this.#page = page
    this.#group = group
    this.#authorize = authorize
    this.#state = page.state
    this.#refresher = new Refresher(page, signal)
    const listen = (type: string, listener: () => void): void =>
      globalThis.addEventListener?.(type, listener, { capture: true, signal })
    for (const type of ['visibilitychange', 'pageshow', 'resume', 'online']) listen(type, () => this.#resume())
    for (const type of ['pagehide', 'freeze']) listen(type, () => this.#withdraw())
    page.replyListeners.push(this.takeReply)
    for (const [id, live] of windows) this.#take(id, live)
    this.#resume()
  }

  readonly takeReply = ({ windows = [] }: Reply): void => {
    for (const { id, live } of windows) if (live) this.#take(id, live)
    this.#lookSoon()
  }

  stop(): void {
    const { replyListeners } = this.#page
    if (!this.#lifetime.signal.aborted) replyListeners.splice(replyListeners.indexOf(this.takeReply), 1)
    this.#lifetime.abort()
    this.#withdraw()
  }

  #resume(): void {
    clearTimeout(this.#hiding)
    if (globalThis.document?.hidden) this.#hiding = setTimeout(() => this.#withdraw(), HIDDEN_MS)
    const page = this.#page
    this.#tabs ??= new Tabs(this.#group, {
      read: (stream, subscriptions, onEvent) =>
        stream.read(page.description.url, subscriptions, this.#authorize, onEvent),
      onEvent: (event) => this.#hear(event),
    })
    this.#tabs.check()
    for (const window of this.#windows.values()) window.wake()
    this.#lookSoon()
  }

  #withdraw(): void {
    clearTimeout(this.#timer)
    clearTimeout(this.#hiding)
    this.#tabs?.leave()
    this.#tabs = undefined
  }

  /** A reply may be older than an event that has overtaken it. */
  #take(id: string, live: WindowLive): void {
    const window = this.#windows.get(id) ?? new LiveWindow(id, live)
    this.#windows.set(id, window)
    window.take(live)
    const known = live.topics
      .map((topic) => this.#changes.get(topic))
      .filter((at) => at && epochOf(at) === epochOf(live.at))
    const latest = latestOf(known)
    if (latest) window.hear(latest)
    if (live.topics.length && (!live.proof || this.#refused.includes(live.proof))) window.refuse()
  }

  #hear(event: LiveEvent): void {
    const windows = [...this.#windows.values()]
    if ('refused' in event) {
      this.#refused = event.refused
      for (const window of windows)
        if (window.live.topics.length && event.refused.includes(window.live.proof)) window.refuse()
    } else {
      const news = event.topics.filter((topic) => this.#changes.get(topic) !== event.at)
      for (const topic of news) this.#changes.set(topic, event.at)
      for (const window of windows) if (window.live.topics.some((topic) => news.includes(topic))) window.hear(event.at)
    }
    this.#lookSoon()
  }

  #lookSoon(ms = 0): void {
    clearTimeout(this.#timer)
    if (this.#tabs) this.#timer = setTimeout(() => this.#look(), ms)
  }

  #look(): void {
    const page = this.#page
    // A portal page's hub has been destroyed.
    if (page.description.stamp && !page.view) {
      this.stop()
      return
    }
    for (const id of this.#windows.keys()) if (!page.windows.has(id)) this.#windows.delete(id)
    const windows = [...this.#windows.values()]
    this.#noteState()
    this.#tabs?.want(windows.flatMap(({ live: { topics, proof } }) => (proof ? { topics, proof } : [])))
    const idle = windows.filter((window) => !this.#fetching.has(window))
    const due = idle.filter((window) => window.dueAt <= Date.now() && this.#refresher.isReady(window))
    if (due.length) this.#refresh(due)
    const next = Math.min(...idle.map(({ dueAt }) => dueAt)) - Date.now()
    this.#lookSoon(next > 0 ? Math.min(next, 4 * LOOK_MS) : LOOK_MS)
  }

  /** A client may change its window's state with no request, and so with no news of its topics. */
  #noteState(): void {
    const { windows, state } = this.#page
    for (const id of changedWindows(windows, this.#state, state)) {
      const window = this.#windows.get(id)
      if (window?.live.varies && !this.#refresher.followsState(id)) window.needsTopics = true
    }
    this.#state = state
  }

  async #refresh(windows: LiveWindow[]): Promise<void> {
    const asked = new Map(windows.map((window) => [window, window.wanted]))
    for (const window of windows) this.#fetching.add(window)
    try {
      await this.#refresher.refresh(windows, latestOf([...asked.values()]), (window, { live }) => {
        window.succeed(asked.get(window))
        asked.delete(window)
        if (live) this.#take(window.id, live)
        else this.#windows.delete(window.id)
      })
      for (const window of asked.keys()) window.rest(LOOK_MS)
    } catch {
      for (const window of asked.keys()) window.fail()
    }
    for (const window of windows) this.#fetching.delete(window)
    this.#lookSoon()
  }
}
