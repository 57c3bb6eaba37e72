import { LIVE_BEAT_MS, type LiveEvent } from '../../../hub-protocol/live.js'
import { toBytes } from '../../support/text.js'
import { ALL, topicOf } from './topics.js'

/** Within this time after an event, a topic's further changes wait, and go as one. */
const BURST_MS = 100
/** Events that a reader hasn't taken, beyond what the network holds. */
const MOST_UNREAD = 100
/** A browser then connects again, which checks its user anew. */
const LIFETIME_MS = 15 * 60_000
const BEAT = toBytes(':\n\n')

const encode = (...events: readonly LiveEvent[]): Uint8Array =>
  toBytes(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(''))

export interface Interest {
  keys: readonly string[]
  /** The key that ends the stream. It stands for the user, too. */
  logoutKey: string | undefined
}

interface Subscriber extends Interest {
  controller: ReadableStreamDefaultController<Uint8Array>
  endsAt: number
}

/** The open streams of one portal. */
export class Subscribers {
  readonly #all = new Set<Subscriber>()
  readonly #byKey = new Map<string, Set<Subscriber>>()
  /** The keys that have had an event just now, each with the version of any change since. */
  readonly #resting = new Map<string, string | undefined>()
  #beating: ReturnType<typeof setInterval> | undefined

  get size(): number {
    return this.#all.size
  }

  countOf(key: string): number {
    return this.#byKey.get(key)?.size ?? 0
  }

  /** A stream with no keys ends after its first events. */
  open(interest: Interest, first: readonly LiveEvent[]): ReadableStream<Uint8Array> {
    let subscriber: Subscriber
    const source: UnderlyingDefaultSource<Uint8Array> = {
      start: (controller) => {
        controller.enqueue(first.length ? encode(...first) : BEAT)
        subscriber = { ...interest, controller, endsAt: Date.now() + LIFETIME_MS * (0.5 + Math.random()) }
        if (interest.keys.length) this.#add(subscriber)
        else controller.close()
      },
      cancel: () => this.#remove(subscriber),
    }
    return new ReadableStream(source, { highWaterMark: MOST_UNREAD })
  }

  tell(keys: readonly string[], version: string): void {
    if (!keys.includes(ALL)) {
      for (const key of keys) this.#tellOnce(key, version)
      return
    }
    for (const subscriber of this.#all)
      this.#send(subscriber, encode({ at: version, topics: [...new Set(subscriber.keys.map(topicOf))] }))
  }

  closeAll(): void {
    for (const subscriber of this.#all) this.#end(subscriber)
  }

  #tellOnce(key: string, version: string): void {
    const subscribers = this.#byKey.get(key)
    if (!subscribers) return
    const isResting = this.#resting.has(key)
    this.#resting.set(key, isResting ? version : undefined)
    if (isResting) return
    const chunk = encode({ at: version, topics: [topicOf(key)] })
    for (const subscriber of subscribers) {
      if (subscriber.logoutKey === key) this.#end(subscriber)
      else this.#send(subscriber, chunk)
    }
    setTimeout(() => {
      const later = this.#resting.get(key)
      this.#resting.delete(key)
      if (later) this.#tellOnce(key, later)
    }, BURST_MS)
  }

  /** A reader that has stalled loses nothing by being dropped: it catches up when it connects again. */
  #send(subscriber: Subscriber, chunk: Uint8Array): void {
    const { controller } = subscriber
    if ((controller.desiredSize ?? 0) > 0) controller.enqueue(chunk)
    else {
      this.#remove(subscriber)
      controller.error(new Error('The reader of a live connection has stalled'))
    }
  }

  #beat(): void {
    const now = Date.now()
    for (const subscriber of this.#all) {
      if (subscriber.endsAt < now) this.#end(subscriber)
      else this.#send(subscriber, BEAT)
    }
  }

  #add(subscriber: Subscriber): void {
    this.#all.add(subscriber)
    for (const key of keysOf(subscriber))
      this.#byKey.set(key, (this.#byKey.get(key) ?? new Set<Subscriber>()).add(subscriber))
    this.#beating ??= setInterval(() => this.#beat(), LIVE_BEAT_MS)
    Object(this.#beating).unref?.()
  }

  #end(subscriber: Subscriber): void {
    this.#remove(subscriber)
    subscriber.controller.close()
  }

  #remove(subscriber: Subscriber): void {
    this.#all.delete(subscriber)
    for (const key of keysOf(subscriber)) {
      const others = this.#byKey.get(key)
      if (others?.delete(subscriber) && !others.size) this.#byKey.delete(key)
    }
    if (this.#all.size) return
    clearInterval(this.#beating)
    this.#beating = undefined
  }
}

const keysOf = ({ keys, logoutKey }: Interest): readonly string[] => (logoutKey ? [...keys, logoutKey] : keys)
