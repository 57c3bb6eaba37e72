import type { Channel } from '../../definitions/broker.js'
import { ALL } from './topics.js'

/** A PostgreSQL notification holds less than 8,000 bytes. */
const KEYS_PER_MESSAGE = 200
const MOST_UNSENT = 10_000
const RETRY_MS = 1000

/** Gets keys to the broker. Those that come during a call go together in the next, and those of a failed call are kept. */
export class Sender {
  readonly #channel: Channel
  readonly #report: (error: unknown) => void
  #unsent = new Set<string>()
  #sending: Promise<string | undefined> | undefined
  #next: Promise<string | undefined> | undefined
  #retry: ReturnType<typeof setTimeout> | undefined
  #isClosed = false
  /** Set from a failed call until one succeeds. */
  isFailing = false

  constructor(channel: Channel, report: (error: unknown) => void) {
    this.#channel = channel
    this.#report = report
  }

  /** Resolves to the version that includes these keys, or to nothing if they have to wait for the broker. */
  async send(keys: readonly string[]): Promise<string | undefined> {
    for (const key of keys) this.#unsent.add(key)
    if (this.#unsent.size > MOST_UNSENT) this.#unsent = new Set([ALL])
    if (!this.isFailing) return this.#soon()
  }

  /** Makes a last try. */
  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#retry)
    await this.#soon()
  }

  #soon(): Promise<string | undefined> {
    this.#next ??= Promise.resolve(this.#sending).then(() => {
      this.#next = undefined
      this.#sending = this.#flush()
      return this.#sending
    })
    return this.#next
  }

  async #flush(): Promise<string | undefined> {
    const keys = [...this.#unsent]
    this.#unsent.clear()
    try {
      let version: string | undefined
      for (; keys.length; keys.splice(0, KEYS_PER_MESSAGE))
        version = await this.#channel.publish(keys.slice(0, KEYS_PER_MESSAGE).join(' '))
      this.isFailing = false
      return version
    } catch (error) {
      if (!this.isFailing) this.#report(error)
      this.isFailing = true
      for (const key of keys) this.#unsent.add(key)
      clearTimeout(this.#retry)
      if (!this.#isClosed) this.#retry = setTimeout(() => this.#soon(), RETRY_MS * (0.5 + Math.random()))
    }
  }
}
