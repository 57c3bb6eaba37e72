import { epochOf, isBehind, type WindowLive } from '../../hub-protocol/live.js'
import { backOff } from './back-off.js'

/** The pause after a refresh. It grows while changes keep coming. */
const SHORTEST_PAUSE_MS = 250
const LONGEST_PAUSE_MS = 2000
/** After a broker's restart every window everywhere is due, and they shouldn't all come at once. */
const SPREAD_MS = 1500

/** Knows when one window is due for a refresh. */
export class LiveWindow {
  readonly id: string
  live: WindowLive
  /** The version of a change that it doesn't show yet. */
  wanted: string | undefined
  /** Set when its state has changed with no request, and its topics may have. */
  needsTopics = false
  /** Set while the server doesn't take its proof. It then asks by itself, which brings a new one. */
  isRefused = false
  /** Counts the replies that have brought it. */
  revision = 0
  #shownAt = Date.now()
  #restsUntil = 0
  #pause = SHORTEST_PAUSE_MS
  #failures = 0
  #refusals = 0

  constructor(id: string, live: WindowLive) {
    this.id = id
    this.live = live
  }

  /** When to refresh it. That is never, while there is no reason. */
  get dueAt(): number {
    const isStale = this.wanted || this.needsTopics || this.isRefused
    return Math.max(isStale ? 0 : this.#shownAt + (this.live.every ?? Infinity) * 1000, this.#restsUntil)
  }

  hear(at: string): void {
    this.#refusals = 0
    if (!isBehind(this.live.at, at) || !isBehind(this.wanted, at)) return
    if (!this.wanted && epochOf(at) !== epochOf(this.live.at)) this.rest(Math.random() * SPREAD_MS)
    this.wanted = at
  }

  refuse(): void {
    if (!this.isRefused) this.rest(backOff(this.#refusals++))
    this.isRefused = true
  }

  /** For any reply that has brought the window. */
  take(live: WindowLive): void {
    this.revision++
    this.live = live
    this.needsTopics = this.isRefused = false
    this.#shownAt = Date.now()
    if (this.wanted && !isBehind(live.at, this.wanted)) this.wanted = undefined
  }

  /** For a refresh of its own. `asked` is the version that was wanted when that began. */
  succeed(asked: string | undefined): void {
    const isBusy = Date.now() - this.#restsUntil < this.#pause
    this.#pause = isBusy ? Math.min(2 * this.#pause, LONGEST_PAUSE_MS) : SHORTEST_PAUSE_MS
    this.#failures = 0
    this.rest(this.#pause)
    if (this.wanted === asked) this.wanted = undefined
  }

  fail(): void {
    this.rest(backOff(this.#failures++))
  }

  rest(ms: number): void {
    this.#restsUntil = Math.max(this.#restsUntil, Date.now() + ms)
  }

  wake(): void {
    this.#restsUntil = 0
  }
}
