// The tabs of one browser choose a leader, which holds the connection for all. Web Locks would need HTTPS, and a shared
// worker a rule in the site's CSP. This needs only a BroadcastChannel.
import type { LiveEvent, Subscription } from '../../hub-protocol/live.js'
import { Connection, type Line } from './connection.js'

const BEAT_MS = 1000
/** A leader that is silent for so long has crashed, is frozen, or shows a dialog. */
const SILENCE_MS = 3500
/** A leader answers a new tab within this time. */
const ANSWER_MS = 120
const REMIND_MS = 10_000
const DENIED_MS = 15_000

type Message =
  | { type: 'want'; from: string; wanted: Subscription[] }
  | { type: 'beat'; from: string; since: number }
  | { type: 'resign' }
  | { type: 'events'; events: LiveEvent[] }

/** This tab's part in that. Every tab hears every event, whichever leads. */
export class Tabs {
  readonly #id = `${Math.random()}`
  readonly #channel: BroadcastChannel | undefined
  readonly #line: Omit<Line, 'onDenied'>
  /** While this tab leads: what each other tab wants, and when it said so. */
  readonly #others = new Map<string, { wanted: Subscription[]; at: number }>()
  #wanted: Subscription[] = []
  #connection: Connection | undefined
  #leadsSince = 0
  #leader: string | undefined
  #remindedAt = 0
  #deniedUntil = 0
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(group: string, line: Omit<Line, 'onDenied'>) {
    this.#line = line
    this.#channel = globalThis.BroadcastChannel && new BroadcastChannel(`portlet-hub:${group}`)
    this.#channel?.addEventListener('message', ({ data }) => this.#onMessage(data))
    this.#standIn(ANSWER_MS)
  }

  want(wanted: Subscription[]): void {
    if (JSON.stringify(wanted) === JSON.stringify(this.#wanted)) return
    this.#wanted = wanted
    if (this.#connection) this.#gather()
    else this.#remind()
  }

  check(): void {
    this.#connection?.check()
  }

  leave(): void {
    this.want([])
    this.#resign()
    clearTimeout(this.#timer)
    this.#channel?.close()
  }

  #post(message: Message): void {
    this.#channel?.postMessage(message)
  }

  #remind(): void {
    this.#remindedAt = Date.now()
    this.#post({ type: 'want', from: this.#id, wanted: this.#wanted })
  }

  #onMessage(message: Message): void {
    if (message.type === 'events') for (const event of message.events) this.#line.onEvent(event)
    else if (message.type === 'beat') this.#onBeat(message.from, message.since)
    else if (!this.#connection) message.type === 'resign' && this.#standIn(0)
    else if (message.type === 'want') {
      this.#others.set(message.from, { wanted: message.wanted, at: Date.now() })
      this.#beat()
      this.#post({ type: 'events', events: this.#connection.history })
    }
  }

  /** Of two leaders the later stays, since it has taken over from one that didn't answer. */
  #onBeat(from: string, since: number): void {
    if (this.#connection && (since - this.#leadsSince || (from > this.#id ? 1 : -1)) < 0) return
    this.#stopLeading()
    this.#standIn(SILENCE_MS)
    if (from !== this.#leader || Date.now() - this.#remindedAt > REMIND_MS) this.#remind()
    this.#leader = from
  }

  /** Takes the lead after this time, unless a leader speaks first. */
  #standIn(ms: number): void {
    clearTimeout(this.#timer)
    const wait = Math.max(ms, this.#deniedUntil - Date.now()) + Math.random() * ANSWER_MS
    this.#timer = setTimeout(() => this.#lead(), wait)
  }

  #lead(): void {
    this.#leadsSince = Date.now()
    this.#leader = undefined
    this.#connection = new Connection({
      read: this.#line.read,
      onEvent: (event) => {
        this.#post({ type: 'events', events: [event] })
        this.#line.onEvent(event)
      },
      onDenied: () => {
        this.#deniedUntil = Date.now() + DENIED_MS
        this.#resign()
        this.#standIn(0)
      },
    })
    this.#beat()
  }

  #beat(): void {
    this.#post({ type: 'beat', from: this.#id, since: this.#leadsSince })
    for (const [id, { at }] of this.#others) if (Date.now() - at > 3 * REMIND_MS) this.#others.delete(id)
    this.#gather()
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#beat(), BEAT_MS)
  }

  #gather(): void {
    this.#connection?.want([...this.#wanted, ...[...this.#others.values()].flatMap(({ wanted }) => wanted)])
  }

  #resign(): void {
    if (this.#connection) this.#post({ type: 'resign' })
    this.#stopLeading()
  }

  #stopLeading(): void {
    this.#connection?.close()
    this.#connection = undefined
    this.#others.clear()
  }
}
