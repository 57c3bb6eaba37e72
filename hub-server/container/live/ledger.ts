import { LRUCache } from 'lru-cache'
import { countOf, epochOf } from '../../../hub-protocol/live.js'
import type { BrokerClock } from '../../definitions/broker.js'
import { ALL } from './topics.js'

const MOST_KEYS = 100_000

/** When each topic last changed, as far as this server has heard. What it may have missed counts as changed. */
export class Ledger {
  /** That of the last message. There is none until the broker has answered. */
  version: string | undefined
  clock: BrokerClock | undefined
  /** Any topic may have changed up to this count. */
  #horizon = 0
  #changes: LRUCache<string, number> | undefined

  /** Forgets all that came before this reading of the clock. */
  startAt(clock: BrokerClock): void {
    this.clock = { ...clock }
    this.version = `${clock.epoch}.${clock.count}`
    this.#changes = new LRUCache({
      maxSize: MOST_KEYS,
      sizeCalculation: () => 1,
      dispose: (count, _key, reason) => {
        if (reason === 'evict') this.#horizon = Math.max(this.#horizon, count)
      },
    })
    this.#horizon = clock.count
  }

  /** False, and nothing is noted, if the message is not the next one. */
  note(version: string, keys: readonly string[]): boolean {
    const { clock } = this
    const count = countOf(version)
    if (!clock || epochOf(version) !== clock.epoch || count !== clock.count + 1) return false
    clock.count = count
    this.version = version
    if (keys.includes(ALL)) this.startAt(clock)
    for (const key of keys) this.#changes?.set(key, count)
    return true
  }

  /** The version at which one of these keys last changed, or a later one. */
  lastChangeOf(keys: readonly string[]): string {
    const count = keys.reduce((last, key) => Math.max(last, this.#changes?.peek(key) ?? 0), this.#horizon)
    return `${this.clock?.epoch}.${count}`
  }
}
