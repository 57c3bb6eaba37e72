import { isBehind } from '../../../hub-protocol/live.js'
import type { BrokerClock, Channel } from '../../definitions/broker.js'
import { within } from '../../support/awaitable.js'
import { Ledger } from './ledger.js'
import { ALL } from './topics.js'

/** A connection can break with no sign, so the broker's count is compared with ours this often. */
const CHECK_MS = 3000
/** A message that the broker has counted is here within this time. */
const TRAVEL_MS = 300

interface Listeners {
  onChange(keys: readonly string[], version: string): void
  report(error: unknown): void
}

/** Hears the broker, and notices when it has missed something. No broker replays a message, so then everything has changed. */
export class Receiver {
  readonly ledger = new Ledger()
  /** False while the ledger may be out of date. */
  isSure = false
  readonly #channel: Channel
  readonly #listeners: Listeners
  readonly #waiting = new Set<() => void>()
  #listening: Promise<() => unknown> | undefined
  #checking: Promise<void> | undefined
  /** The messages that came out of order, as they do while the clock is being read. */
  #early: [version: string, keys: string[]][] = []
  #timer: ReturnType<typeof setInterval> | undefined
  #hasFailed = false
  #isClosed = false

  constructor(channel: Channel, listeners: Listeners) {
    this.#channel = channel
    this.#listeners = listeners
  }

  /** Resolves after the first try. */
  start(isRemote: boolean): Promise<void> {
    if (isRemote) this.#timer = setInterval(() => this.#check(), CHECK_MS)
    Object(this.#timer).unref?.()
    return this.#check()
  }

  /** Resolves when the ledger includes this version, or after a moment. */
  async reach(version: string): Promise<void> {
    const hasReached = (): boolean => !isBehind(this.ledger.version, version)
    if (hasReached()) return
    await new Promise<void>((resolve) => {
      const end = (): void => {
        clearTimeout(timer)
        this.#waiting.delete(look)
        resolve()
      }
      const look = (): unknown => hasReached() && end()
      const timer = setTimeout(end, TRAVEL_MS)
      this.#waiting.add(look)
    })
  }

  async close(): Promise<void> {
    this.#isClosed = true
    clearInterval(this.#timer)
    await within(TRAVEL_MS, this.#stopListening(), () => {})
  }

  #onMessage(message: string): void {
    const [version = '', ...keys] = message.split(' ')
    if (this.ledger.note(version, keys)) this.#announce(keys)
    else if (isBehind(this.ledger.version, version)) {
      this.isSure = false
      this.#early = [...this.#early.slice(-1000), [version, keys]]
      this.#check()
    }
  }

  #announce(keys: readonly string[]): void {
    this.#listeners.onChange(keys, this.ledger.version as string)
    for (const look of this.#waiting) look()
  }

  #check(): Promise<void> {
    this.#checking ??= this.#compare()
      .catch((error) => {
        if (!this.#hasFailed && !this.#isClosed) this.#listeners.report(error)
        this.#hasFailed = true
        this.isSure = false
      })
      .finally(() => {
        this.#checking = undefined
      })
    return this.#checking
  }

  async #compare(): Promise<void> {
    if (this.#isClosed) return
    const { ledger } = this
    await this.#listen()
    const before = ledger.version
    const clock = await this.#readClock()
    const version = `${clock.epoch}.${clock.count}`
    if (before && !this.#early.length) await this.reach(version)
    if (isBehind(ledger.version, version)) {
      const isDeaf = !!before && !this.#early.length
      ledger.startAt(clock)
      this.#announce([ALL])
      if (isDeaf) this.#stopListening()
      if (isDeaf) this.#listen().catch(() => {})
    }
    for (const [early, keys] of this.#early.splice(0)) if (ledger.note(early, keys)) this.#announce(keys)
    this.isSure = true
    this.#hasFailed = false
  }

  /** Browsers would take a count that has gone back for old news. */
  async #readClock(): Promise<BrokerClock> {
    const { epoch, count = 0 } = this.ledger.clock ?? {}
    const clock = await this.#channel.readClock()
    if (clock.epoch !== epoch || clock.count >= count) return clock
    await this.#channel.startEpoch()
    return this.#channel.readClock()
  }

  /** A try that hangs doesn't hold up the clock, by which changes are then still noticed. */
  async #listen(): Promise<void> {
    if (this.#listening || this.#isClosed) return
    const listening = this.#channel.listen(
      (message) => this.#onMessage(message),
      () => this.#check(),
    )
    this.#listening = listening
    listening.catch(() => {
      if (this.#listening === listening) this.#listening = undefined
    })
    await within<unknown>(CHECK_MS, listening, () => {})
  }

  async #stopListening(): Promise<void> {
    const listening = this.#listening
    this.#listening = undefined
    await listening?.then((stop) => stop()).catch(() => {})
  }
}
