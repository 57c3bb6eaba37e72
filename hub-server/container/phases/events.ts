import { toText } from '../../../hub-protocol/checks.js'
import type { FlashMessage } from '../../../hub-protocol/messages.js'
import { parseState, type StateGroup, writeWindow } from '../../../hub-protocol/page-state.js'
import type { RenderState } from '../../../hub-protocol/render-state.js'
import type { ActionContext, EventContext } from '../../definitions/contexts.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen, recover } from '../../support/awaitable.js'
import { addTo, oncePer } from '../../support/collections.js'
import { Context } from '../context/context.js'
import { MOST_MESSAGES, toMessage } from '../context/flash.js'
import { withRecord } from '../context/record.js'
import { isAllowed } from '../deployment/site.js'
import type { PortletWindow, VisiblePage } from '../deployment/visible-page.js'
import { toTopic } from '../live/topics.js'
import { Invocation } from '../request/invocation.js'
import type { PortalRequest } from '../request/portal-request.js'

interface PublishedEvent {
  /** The name on the page, then its aliases. */
  names: readonly string[]
  payload: unknown
  sender: string
}

/** What a handler has sent. It goes on only if the handler succeeds. */
interface Outbox {
  events: PublishedEvent[]
  messages: FlashMessage[]
  topics: string[]
}

interface Subscription {
  window: PortletWindow
  order: number
  /** The handler's own name for the event. A handler for a family has none. */
  localName: string | undefined
  handler: (c: EventContext, payload: unknown) => unknown
}

const indexOf = oncePer((page: VisiblePage) => {
  const index = new Map<string, Subscription[]>()
  for (const [order, window] of [...page.windows.values()].entries()) {
    for (const [key, handler] of Object.entries<Subscription['handler']>(window.portlet.definition.events ?? {})) {
      for (const name of window.portlet.eventNames.get(key) ?? [key]) {
        const subscription = { window, order, handler, localName: name.endsWith('*') ? undefined : key }
        addTo(index, name, subscription)
      }
    }
  }
  return index
})

/** The keys that a handler for these names may have, the most specific first. `a.b.c` belongs to `a.b.*` and `a.*`. */
function keysFor(names: readonly string[]): string[] {
  const keys = [...names]
  for (const name of names) {
    for (let end = name.lastIndexOf('.'); end > 0; end = name.lastIndexOf('.', end - 1))
      keys.push(`${name.slice(0, end)}.*`)
  }
  return [...keys, '*']
}

/** Each window's most specific handler, in page order. */
function subscribersOf(page: VisiblePage, names: readonly string[]): Subscription[] {
  const index = indexOf(page)
  const chosen = new Map<PortletWindow, Subscription>()
  for (const key of keysFor(names)) {
    for (const each of index.get(key) ?? []) if (!chosen.has(each.window)) chosen.set(each.window, each)
  }
  return [...chosen.values()].sort((a, b) => a.order - b.order)
}

const copyOf = (payload: unknown): unknown => (Object(payload) === payload ? structuredClone(payload) : payload)

/** What the phases that may change state and publish events get. */
export class ChangingContext<P extends 'action' | 'event'> extends Context<P> {
  readonly #invocation: Invocation
  readonly #outbox: Outbox
  readonly #getActionId: () => string

  constructor(invocation: Invocation, outbox: Outbox, getActionId: () => string) {
    super(invocation)
    this.#invocation = invocation
    this.#outbox = outbox
    this.#getActionId = getActionId
  }

  readonly publish = (name: string, payload?: unknown): void => {
    const { window, request } = this.#invocation
    const { events } = this.#outbox
    this.#invocation.assertRunning(`Event "${name}"`)
    const names = window.portlet.eventNames.get(name) ?? [toText(name, 'An event name')]
    // One more than the limit is enough to know that it was passed.
    if (events.length <= request.runtime.limits.events)
      events.push({ names, payload: copyOf(payload), sender: window.id })
  }

  readonly broadcast: ActionContext['broadcast'] = (name) => {
    this.#invocation.assertRunning(`The broadcast of "${name}"`)
    this.#outbox.topics.push(toTopic(name))
  }

  readonly flash: ActionContext['flash'] = (text, level) => {
    this.#invocation.assertRunning('A message')
    this.#outbox.messages.push(toMessage(this.#invocation.window.id, text, level))
  }

  get actionId(): string {
    return this.#getActionId()
  }
}

/** The changes of one request: an action, and the events that it causes. */
export class ActionCycle {
  /** The windows whose action or event handler was called. */
  readonly called = new Set<PortletWindow>()
  readonly messages: FlashMessage[] = []
  readonly topics = new Set<string>()
  /** The request with the state, and the user, that the handlers so far have left. */
  request: PortalRequest
  readonly #state: Map<string, StateGroup>
  readonly #getActionId: () => string
  readonly #queue: PublishedEvent[] = []

  constructor(request: PortalRequest, getActionId: () => string) {
    this.#getActionId = getActionId
    this.#state = new Map(request.state)
    this.request = { ...request, state: this.#state }
  }

  /** Runs a handler with `members` added to its context. Its state and its events count only if it succeeds. */
  apply<C extends ActionContext | EventContext>(
    invocation: Invocation,
    members: Omit<C, keyof ChangingContext<'action'>>,
    handler: (c: C) => unknown,
    finish?: () => unknown,
  ): Awaitable<void> {
    const { window } = invocation
    const outbox: Outbox = { events: [], messages: [], topics: [] }
    const c = Object.assign(new ChangingContext(invocation, outbox, this.#getActionId), members) as unknown as C
    this.called.add(window)
    const running = invocation.run(
      c,
      withRecord(invocation, () => handler(c)),
      () => andThen(finish?.(), () => parseState(window, c.state)),
    )
    return andThen(running, (state) => this.#adopt(window, state, outbox))
  }

  #adopt(window: PortletWindow, state: RenderState, outbox: Outbox): void {
    writeWindow(this.#state, window, state)
    const room = this.request.runtime.limits.events + 1 - this.#queue.length
    for (const event of outbox.events.slice(0, room)) this.#queue.push(event)
    for (const topic of outbox.topics) this.topics.add(topic)
    this.messages.push(...outbox.messages.slice(0, MOST_MESSAGES - this.messages.length))
  }

  /** Delivers in the order of publishing, one handler at a time. */
  async deliverEvents(): Promise<void> {
    const request = this.request
    for (const [count, { names, payload }] of this.#queue.entries()) {
      if (count >= request.runtime.limits.events) return this.#reportLoop()
      for (const { window, handler, localName = names[0] } of subscribersOf(request.page, names)) {
        const invocation = new Invocation(request, window, 'event')
        // The action may have logged the user out.
        const guards = [...window.guards, window.portlet.modeRoles.get(invocation.mode)]
        if (!guards.every((roles) => isAllowed(roles, request.user))) continue
        const members = { eventName: localName as string }
        // A failure has been reported, and costs that handler's changes alone.
        const done = recover(
          () => this.apply<EventContext>(invocation, members, (c) => handler(c, copyOf(payload))),
          () => {},
        )
        if (done) await done
      }
    }
  }

  #reportLoop(): void {
    const { runtime, raw, user } = this.request
    const last = new Set(this.#queue.slice(-20).map(({ names, sender }) => `"${names[0]}" from window "${sender}"`))
    const message = `Delivery stopped after ${runtime.limits.events} events in one request (limits.events). Look for a loop in: ${[...last].join(', ')}`
    runtime.report(new RangeError(message), { phase: 'event', request: raw, userId: user?.id })
  }
}
