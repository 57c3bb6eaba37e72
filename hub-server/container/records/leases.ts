import type { Store } from '../../definitions/store.js'
import type { Commit, Entries, NewRecord } from '../../support/atomic-store.js'
import { pause, within } from '../../support/awaitable.js'
import { oncePer } from '../../support/collections.js'
import { KeyedQueue, type Place } from '../../support/keyed-queue.js'
import { LapsedError, type Records } from './records.js'

const LEASE_MS = 8000
const RENEW_MS = 2000
const LONGEST_PAUSE_MS = 100

/** Within a process, actions wait in order and with no polling. Only the first of each queue asks the store. */
const queuesOf = oncePer((_: Store) => new KeyedQueue())

export const holderOf = (entries: Entries | undefined): string | undefined => entries?.get('holder')

/** Waits before the next look at the store: not long at first, and never in step with another server. */
export const backOff = (looks: number): Promise<void> =>
  pause(Math.min(2 ** looks, LONGEST_PAUSE_MS) * (0.5 + Math.random()))

/**
 * The records that one request holds in the store, such as its user's turn. It renews them while it lives, so they
 * lapse soon after its server has died. While it holds any, they are a condition of each of the request's commits.
 */
export class Leases {
  readonly holder = crypto.randomUUID()
  readonly entries: Entries = new Map([['holder', this.holder]])
  readonly #records: Records
  readonly #onLapse: () => void
  /** What it holds, or has asked for with no answer. */
  readonly #ids = new Set<string>()
  readonly #places = new Map<string, Place>()
  #renewal: ReturnType<typeof setInterval> | undefined

  constructor(records: Records, onLapse: () => void) {
    this.#records = records
    this.#onLapse = onLapse
  }

  /** The part of a last commit that lets go of everything. */
  get ending(): Commit {
    return { remove: [...this.#ids] }
  }

  /** Takes those of the leases that are free, and the other records if they are missing. Gives the entries of each. */
  async take(ids: readonly string[], others: readonly NewRecord[] = []): Promise<Entries[]> {
    const { entries } = this
    for (const id of ids) this.#ids.add(id)
    const found = await this.#records.take([
      ...ids.map((id) => ({ id, entries, expires: Date.now() + LEASE_MS })),
      ...others,
    ])
    for (const [index, id] of ids.entries()) if (holderOf(found[index]) !== this.holder) this.#ids.delete(id)
    this.#records.leases = [...this.#ids].map((id) => ({ id, entries }))
    if (!this.#records.table) this.#renewal ??= setInterval(() => this.#renew(), RENEW_MS)
    return found
  }

  /** Joins this process's queue for a turn. True if nobody is ahead. */
  queueFor(turnId: string): boolean {
    const place = this.#places.get(turnId) ?? queuesOf(this.#records.storage.store).enter(turnId)
    this.#places.set(turnId, place)
    return !place.reached
  }

  /** Resolves to false if the turn hasn't come by the deadline, which is a time of `performance.now`. */
  async waitForTurn(turnId: string, deadline: number): Promise<boolean> {
    this.queueFor(turnId)
    const reached = this.#places.get(turnId)?.reached?.then(() => true)
    if (reached && !(await within(deadline - performance.now(), reached, () => false))) return false
    for (let looks = 0; !this.#ids.has(turnId); looks++) {
      if (looks && performance.now() > deadline) return false
      if (looks) await backOff(looks)
      // A read is cheaper for the database than a take that fails.
      const [held] = looks ? await this.#records.read([turnId]) : []
      if (!held) await this.take([turnId])
    }
    return true
  }

  /** Lets go of these records, then of the leases. It never rejects, since a lease that stays will lapse. */
  async release(others: readonly string[] = []): Promise<void> {
    const ids = [...others, ...this.#ids]
    this.#stop()
    try {
      for (const id of ids) await this.#records.commit({ expect: [{ id, entries: this.entries }], remove: [id] }, [])
    } catch {
      // It has been reported.
    }
    this.end()
  }

  /** Comes after the commit that held `ending`. */
  end(): void {
    this.#stop()
    for (const { leave } of this.#places.values()) leave()
    this.#places.clear()
  }

  #stop(): void {
    clearInterval(this.#renewal)
    this.#renewal = undefined
    this.#ids.clear()
    this.#records.leases = []
  }

  async #renew(): Promise<void> {
    const write = this.#records.leases.map(({ id }) => ({ id, changes: new Map(), expires: Date.now() + LEASE_MS }))
    try {
      if (write.length) await this.#records.commit({ write })
    } catch (error) {
      if (error instanceof LapsedError && this.#renewal) this.#onLapse()
    }
  }
}
