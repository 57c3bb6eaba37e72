import { isBehind, type LiveEvent, type Subscription } from '../../../hub-protocol/live.js'
import type { Limits } from '../../definitions/limits.js'
import type { PortalOptions } from '../../definitions/portal.js'
import { within } from '../../support/awaitable.js'
import { addTo } from '../../support/collections.js'
import { HttpError } from '../../support/http-error.js'
import { localChannel } from './local-channel.js'
import { isProven, type Listener, prove } from './proofs.js'
import { Receiver } from './receiver.js'
import { Sender } from './sender.js'
import { Subscribers } from './subscribers.js'
import { ALL, logoutTopic, toKey } from './topics.js'

/** No page and no action waits longer for a broker. */
const PATIENCE_MS = 1000

const unavailable = (cause: string): HttpError =>
  new HttpError(503, `Live windows are unavailable: ${cause}`, { headers: { 'retry-after': '5' } })

/** One portal's broadcasts, from `send` to the open streams. It does nothing until a window or a handler needs it. */
export class Broadcasts {
  readonly #options: PortalOptions
  readonly #limits: Limits
  readonly #report: (error: unknown) => void
  readonly #sender: Sender
  readonly #receiver: Receiver
  readonly #subscribers = new Subscribers()
  #starting: Promise<void> | undefined
  #lastWarning = 0

  constructor(options: PortalOptions, limits: Limits, report: (error: unknown) => void) {
    const channel = options.broker?.channel ?? localChannel()
    const reportBroker = (cause: unknown): void =>
      report(new Error('The broker is unavailable. Live windows catch up when it is back.', { cause }))
    this.#options = options
    this.#limits = limits
    this.#report = report
    this.#sender = new Sender(channel, reportBroker)
    this.#receiver = new Receiver(channel, {
      onChange: (keys, version) => this.#subscribers.tell(keys, version),
      report: reportBroker,
    })
  }

  /** A render that starts now includes every broadcast up to this one. */
  get version(): string | undefined {
    return this.#receiver.ledger.version
  }

  get connections(): number {
    return this.#subscribers.size
  }

  start(): Promise<void> {
    this.#starting ??= within(PATIENCE_MS, this.#receiver.start(!!this.#options.broker), () => {})
    return this.#starting
  }

  /** Waits a moment for a broadcast that a browser has heard of from another server. */
  reach(version: string): Promise<void> {
    return this.start().then(() => this.#receiver.reach(version))
  }

  /** Resolves when the broker has the topics, or has failed. It never rejects. */
  async send(realm: string, topics: readonly string[]): Promise<void> {
    const version = await this.#sender.send(topics.map((topic) => toKey(realm, topic)))
    if (version && this.#starting) await this.#receiver.reach(version)
  }

  /** For a request, which has an answer to give. */
  sendInTime(realm: string, topics: readonly string[]): Promise<void> {
    return within(PATIENCE_MS, this.send(realm, topics), () => {})
  }

  /** Ends the user's streams on all servers. Those of their other browsers connect again. */
  noteLogout(realm: string, userId: string): void {
    if (this.#starting || this.#options.broker) this.send(realm, [logoutTopic(userId)])
  }

  /** Empty while no broker has answered. */
  prove(listener: Listener, topics: readonly string[]): string {
    const secret = this.#receiver.ledger.clock?.secret
    return secret && topics.length ? prove(secret, listener, topics) : ''
  }

  /**
   * The part of a cache key that these topics' broadcasts change, or that any broadcast does. There is none if this
   * server may have missed one, or if one has come since the request did.
   */
  generationOf(
    realm: string,
    topics: readonly string[] | undefined,
    arrivedAt: string | undefined,
  ): string | undefined {
    const { ledger, isSure } = this.#receiver
    this.start()
    if (!isSure || this.#sender.isFailing || !arrivedAt || isBehind(ledger.version, arrivedAt)) return
    const last = topics ? ledger.lastChangeOf(this.#keysOf(realm, topics)) : (ledger.version as string)
    if (!isBehind(arrivedAt, last)) return last
  }

  /** The stream starts with when each topic last changed, so the browser can tell what it has missed. */
  async subscribe(listener: Listener, subscriptions: readonly Subscription[]): Promise<ReadableStream<Uint8Array>> {
    await this.start()
    const { realm, user } = listener
    const { ledger } = this.#receiver
    if (!ledger.clock) throw unavailable("the broker hasn't answered")
    const logoutKey = user && toKey(realm, logoutTopic(user.id))
    this.#assertRoom(logoutKey)

    const topics = new Set<string>()
    const refused: string[] = []
    for (const subscription of subscriptions) {
      const count = topics.size + subscription.topics.filter((topic) => !topics.has(topic)).length
      if (count > this.#limits.liveTopics || !isProven(ledger.clock.secret, listener, subscription))
        refused.push(subscription.proof)
      else for (const topic of subscription.topics) topics.add(topic)
    }
    const byVersion = new Map<string, string[]>()
    for (const topic of topics) addTo(byVersion, ledger.lastChangeOf(this.#keysOf(realm, [topic])), topic)
    const first: LiveEvent[] = [
      ...[...byVersion].map(([at, topics]) => ({ at, topics })),
      ...(refused.length ? [{ refused }] : []),
    ]
    return this.#subscribers.open({ keys: this.#keysOf(realm, [...topics]), logoutKey }, first)
  }

  endStreams(): void {
    this.#subscribers.closeAll()
  }

  async close(): Promise<void> {
    this.endStreams()
    await Promise.all([this.#sender.close(), this.#receiver.close()])
  }

  #keysOf(realm: string, topics: readonly string[]): string[] {
    const realms = typeof this.#options.scope === 'function' ? [realm, ALL] : [realm]
    return realms.flatMap((each) => topics.map((topic) => toKey(each, topic)))
  }

  #assertRoom(userKey: string | undefined): void {
    const { liveConnections, liveConnectionsPerUser } = this.#limits
    if (userKey && this.#subscribers.countOf(userKey) >= liveConnectionsPerUser)
      throw unavailable(`this user has ${liveConnectionsPerUser} connections (limits.liveConnectionsPerUser)`)
    if (this.#subscribers.size < liveConnections) return
    const error = unavailable(`the server has ${liveConnections} connections (limits.liveConnections)`)
    if (Date.now() - this.#lastWarning > 60_000) {
      this.#lastWarning = Date.now()
      this.#report(error)
    }
    throw error
  }
}
