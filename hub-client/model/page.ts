import type { ReadableAtom } from 'nanostores'
import type { FlashMessage, PageDescription, RenderData } from '../../hub-protocol/messages.js'
import { changedWindows, type PageState, readWindow, type WindowInfo } from '../../hub-protocol/page-state.js'
import { assertLength, decodeState } from '../../hub-protocol/page-url.js'
import { parseQuery } from '../../hub-protocol/query.js'
import type { RenderState } from '../../hub-protocol/render-state.js'
import { ignore, toError } from '../support/errors.js'
import type { HubOptions } from '../support/types.js'
import { VERSION } from '../support/version.js'
import type { Call, ReceivedReply } from '../transport/call.js'
import type { Transport } from '../transport/http-transport.js'
import type { Watchdog } from '../transport/watchdog.js'
import { Address, loadPage, splitUrl, type WriteOptions } from './address.js'
import { ERROR, Listeners, type Origin, STATE_CHANGE } from './listeners.js'
import { Operations, type Outcome } from './operations.js'
import { createStore, setValues } from './store.js'

/** One change of the page state. */
export interface Change extends WriteOptions {
  /** Is told even if its state is the same. A change without one came from the address, as by Back. */
  caller?: string
  reply?: ReceivedReply
}

/** Where `dom` plugs in. */
export interface View {
  /** Adds to a window's call: it asks for the markup that will be needed, and shows an upload's progress. */
  prepare(call: Call): Call
  /** Brings the affected windows up to date. */
  update(ids: Set<string>, change: Change): void
  refresh(id: string): Promise<void>
  /** Shows that the window is busy with this operation, or that it has failed. It then waits for the window's update. */
  showWhile(id: string, operation: Promise<void>): Promise<void>
  /** Comes before an app's hub moves. Returns the function for afterwards. */
  move(): () => void
  /** Whose script is registering a client for this window now. */
  originOf(id: string): Origin | undefined
  /** Comes before the hub sends the browser to a URL. */
  leaveFor(url: string): void
  stop(): void
}

/** The hub's model of its page: the state, and everyone who must hear of a change. */
export class Page {
  readonly version: string = VERSION
  description: PageDescription
  readonly windows = new Map<string, WindowInfo>()
  transport: Transport
  readonly operations: Operations
  /** A window without an entry still has what it got with the page, once that has arrived. */
  readonly renderData = new Map<string, RenderData | undefined>()
  readonly listeners = new Listeners((id) => {
    const data = this.renderData.get(id)
    return data ? [this.read(id), { ...data }] : [this.read(id)]
  })
  state: PageState
  view: View | undefined
  address: Address | undefined
  /** Resolves once the window's markup is in the document. */
  ready = async (_id: string): Promise<void> => {}
  /** An app's own way to go to a URL. It returns true if it has done so. */
  handOver: ((url: string, reason: 'redirect' | 'login' | 'link') => boolean) | undefined
  /** Those that an app's hub got with its page, until a window shows them. */
  messages: FlashMessage[] | undefined
  /** The scripts that load on demand hear of each reply before it takes effect. */
  readonly replyListeners: ((reply: ReceivedReply) => void)[] = []
  readonly #stores = new Map<string, ReadableAtom<RenderState>>()

  constructor(description: PageDescription, transport: Transport) {
    this.description = description
    this.transport = transport
    for (const window of description.windows) this.windows.set(window.id, window)
    this.state = this.#decode(description.state)
    this.operations = new Operations(description.timeout, (id, error) => {
      const isHeard = this.listeners.has(id, ERROR)
      this.listeners.tell(id, ERROR, () => [error])
      return isHeard
    })
  }

  configure({ history, timeout }: HubOptions): void {
    const { operations } = this
    operations.timeout = timeout ?? operations.timeout
    if (history === undefined) return
    const restore = (query: string): void => {
      const outcome: Outcome = () => this.#commit(this.#decode(query), {})
      operations.run('', () => outcome).catch(ignore)
    }
    this.address?.stop()
    this.address = history ? new Address(this.windows, history, restore) : undefined
    this.address?.write(this.state, { replace: true })
  }

  windowOf(id: string): WindowInfo {
    const window = this.windows.get(id)
    if (!window) throw new Error(`This page has no window "${id}": use the portlet's namespace`)
    return window
  }

  read(id: string): RenderState {
    return readWindow(this.state, this.windowOf(id))
  }

  stateStore(id: string): ReadableAtom<RenderState> {
    const store = this.#stores.get(id) ?? createStore(this.read(id))
    this.#stores.set(id, store)
    return store
  }

  /** True when the window has a state listener or a `$state` subscriber. */
  isInitialized(id: string): boolean {
    return this.listeners.has(id, STATE_CHANGE) || !!this.#stores.get(id)?.lc
  }

  call(id: string, watchdog: Watchdog, state = this.state): Call {
    const call: Call = { state, window: this.windows.get(id), watchdog }
    return this.view?.prepare(call) ?? call
  }

  /** Checks that a new state fits the URL, and gives the outcome that commits it. */
  change(state: PageState, change: Change): Outcome {
    assertLength(this.windows, state, splitUrl(this.description.url)[0], this.description.urlLimit)
    return () => this.#commit(state, change)
  }

  /** Navigates or throws if the reply says so. True when it holds a state instead. */
  accept(reply: ReceivedReply, replace?: boolean): boolean {
    for (const listener of this.replyListeners) listener(reply)
    const destination = this.transport.destination(reply, this.state)
    if (destination && !this.handOver?.(destination, reply.error?.code === 'login' ? 'login' : 'redirect')) {
      this.view?.leaveFor(destination)
      loadPage(destination, replace)
    }
    if (reply.error) throw toError(reply.error)
    return !destination
  }

  /** Commits the reply to an action. */
  receive(caller: string, reply: ReceivedReply, options?: WriteOptions): void {
    if (this.accept(reply, options?.replace)) this.#commit(this.#decode(reply.state), { caller, reply, ...options })
  }

  /** Gives these windows' present state to their stores, and then to their listeners. */
  tell(ids: Set<string>): void {
    const observed = [...ids].filter((id) => this.#stores.has(id))
    setValues(observed.map((id) => [this.stateStore(id), this.read(id)]))
    for (const id of ids) this.listeners.tell(id, STATE_CHANGE)
  }

  destroy(): void {
    this.listeners.clear()
    this.#stores.clear()
    this.operations.close()
    this.configure({ history: false })
    this.view?.stop()
  }

  #decode(query = ''): PageState {
    return decodeState(this.windows, parseQuery(query))
  }

  /** Every change ends here: state, then address, then view, then stores, then listeners. */
  #commit(state: PageState, change: Change): void {
    const { caller, reply } = change
    const affected = changedWindows(this.windows, this.state, state)
    this.state = state
    if (caller && affected.size) this.address?.write(state, change)
    for (const id of affected) this.renderData.set(id, undefined)
    for (const { id, renderData } of reply?.windows ?? []) {
      if (!this.windows.has(id)) continue
      affected.add(id)
      this.renderData.set(id, renderData)
    }
    if (caller) affected.add(caller)
    this.view?.update(affected, change)
    this.tell(affected)
  }
}
