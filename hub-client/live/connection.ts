import { LIVE_BEAT_MS, type LiveEvent, type Subscription } from '../../hub-protocol/live.js'
import type { HubError } from '../support/types.js'
import { LiveStream } from '../transport/live-stream.js'
import { backOff } from './back-off.js'

/** Tabs that open together share one new stream. */
const GATHER_MS = 30
/** A stream that lasts this long was a success. */
const STEADY_MS = 10_000

export interface Line {
  read(stream: LiveStream, subscriptions: Subscription[], onEvent: (event: LiveEvent) => void): Promise<void>
  onEvent(event: LiveEvent): void
  /** This tab's page can't hold the connection, though another's may. */
  onDenied(): void
}

/** The one connection of a browser. The tab that leads keeps it open for what all tabs want. */
export class Connection {
  readonly #line: Line
  /** What the present stream has said: each topic's last change, and the proofs that don't hold. */
  readonly #changes = new Map<string, string>()
  #refused: string[] = []
  #wanted: Subscription[] = []
  #sent: Subscription[] = []
  #stream: LiveStream | undefined
  #timer: ReturnType<typeof setTimeout> | undefined
  #failures = 0

  constructor(line: Line) {
    this.#line = line
  }

  /** For a tab that joins late. */
  get history(): LiveEvent[] {
    return [...[...this.#changes].map(([topic, at]) => ({ at, topics: [topic] })), { refused: this.#refused }]
  }

  /** The stream starts anew only for a topic that it doesn't have. It then tells what has changed meanwhile. */
  want(subscriptions: Subscription[]): void {
    this.#wanted = [...new Map(subscriptions.map((each) => [`${each.topics} ${each.proof}`, each])).values()]
    const sent = this.#sent.filter(({ proof }) => !this.#refused.includes(proof)).flatMap(({ topics }) => topics)
    const isNew = ({ topics, proof }: Subscription): boolean =>
      !this.#refused.includes(proof) && topics.some((topic) => !sent.includes(topic))
    if (!this.#wanted.length) this.close()
    else if (this.#wanted.some(isNew)) this.#timer ??= setTimeout(() => this.#open(), GATHER_MS)
  }

  /** For when the network is back, or the machine has woken. */
  check(): void {
    const isSilent = !this.#stream || Date.now() - this.#stream.heardAt > 1.5 * LIVE_BEAT_MS
    if (isSilent && this.#wanted.length) this.#open()
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#stream?.close()
    this.#timer = this.#stream = undefined
    this.#sent = []
  }

  async #open(): Promise<void> {
    this.close()
    const stream = new LiveStream()
    const start = Date.now()
    this.#stream = stream
    this.#sent = this.#wanted
    this.#refused = []
    this.#changes.clear()
    const error = await this.#line
      .read(stream, this.#sent, (event) => this.#note(event))
      .catch((cause: HubError) => cause)
    if (this.#stream !== stream) return
    this.#stream = undefined
    this.#failures = Date.now() - start > STEADY_MS ? 0 : this.#failures + 1
    // With every proof refused, the stream ends at once, and new proofs open the next.
    const isIdle = !error && this.#wanted.every(({ proof }) => this.#refused.includes(proof))
    if (isIdle) this.#sent = []
    else this.#timer ??= setTimeout(() => this.#open(), backOff(this.#failures))
    if (error?.status && error.status < 500) this.#line.onDenied()
  }

  #note(event: LiveEvent): void {
    if ('refused' in event) this.#refused = event.refused
    else for (const topic of event.topics) this.#changes.set(topic, event.at)
    this.#line.onEvent(event)
  }
}
