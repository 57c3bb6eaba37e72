import type { ReadableAtom } from 'nanostores'
import type { PageDescription, RenderData, Reply } from '../hub-protocol/messages.js'
import {
  changedWindows,
  type PageState,
  readWindow,
  type WindowInfo,
  type WindowInfos,
} from '../hub-protocol/page-state.js'
import { assertLength, decodeState } from '../hub-protocol/page-url.js'
import { parseQuery } from '../hub-protocol/query.js'
import type { RenderState } from '../hub-protocol/render-state.js'
import { type Address, loadPage, splitUrl, watchAddress } from './address.js'
import { hubError, ignore } from './errors.js'
import { createListeners, ERROR, type Listeners, STATE_CHANGE } from './listeners.js'
import { createOperations, type Operations, type Outcome } from './operations.js'
import { createStore, setQuietly } from './store.js'
import type { Call, Transport } from './transport.js'
import type { HubOptions } from './types.js'
import type { Watchdog } from './watchdog.js'

/** Where `dom` plugs in. */
export interface View {
  /** Adds to a window's call: it asks for the markup that will be needed, and shows an upload's progress. */
  prepare(call: Call): Call
  /** Brings the affected windows up to date. */
  update(ids: Set<string>, reply?: Reply): void
  refresh(id: string): Promise<void>
  stop(): void
}

interface CommitOptions {
  /** Is told even if its state is the same. */
  caller?: string
  reply?: Reply
  replace?: boolean
}

/** The hub's model of its page: the state, and everyone who must hear of a change. */
export interface Page {
  description: PageDescription
  windows: WindowInfos
  state: PageState
  /** A window without an entry still has what it got with the page, once that has arrived. */
  renderData: Map<string, RenderData | undefined>
  transport: Transport
  listeners: Listeners
  operations: Operations
  settings: { timeout: number }
  view?: View
  address?: Address
  /** Resolves once the window's markup is in the document. */
  ready(id: string): Promise<void>
  configure(options: HubOptions): void
  stateStore(id: string): ReadableAtom<RenderState>
  /** True when the window has a state listener or a `$state` subscriber. */
  isInitialized(id: string): boolean
  call(id: string, watchdog: Watchdog, state?: PageState): Call
  /** Checks that a new state fits the URL, and gives the outcome that commits it. */
  change(state: PageState, options: CommitOptions): Outcome
  /** Navigates or throws if the reply says so. True when it holds a state instead. */
  accept(reply: Reply): boolean
  /** Commits the reply to an action. */
  receive(caller: string, reply: Reply): void
  destroy(): void
}

export function createPage(description: PageDescription, transport: Transport): Page {
  const windows: WindowInfos = new Map(description.windows.map((window) => [window.id, window]))
  const stores = new Map<string, ReadableAtom<RenderState>>()
  const renderData: Page['renderData'] = new Map()
  const settings = { timeout: description.timeout }

  const decode = (query = ''): PageState => decodeState(windows, parseQuery(query))
  const read = (id: string): RenderState => readWindow(page.state, windows.get(id) as WindowInfo)
  const stateArguments = (id: string): unknown[] => {
    const data = renderData.get(id)
    return data ? [read(id), { ...data }] : [read(id)]
  }
  const listeners = createListeners(stateArguments)
  const operations = createOperations(settings, (id = '', error) => {
    const heard = listeners.has(id, ERROR)
    listeners.tell(id, ERROR, () => [error])
    return heard
  })

  const commit = (state: PageState, { caller, reply, replace }: CommitOptions): void => {
    const affected = changedWindows(windows, page.state, state)
    page.state = state
    // Without a caller, the change came from the address.
    if (caller && affected.size) page.address?.write(state, !!replace)
    for (const id of affected) renderData.set(id, undefined)
    for (const update of reply?.windows ?? []) {
      if (!windows.has(update.id)) continue
      affected.add(update.id)
      renderData.set(update.id, update.renderData)
    }
    if (caller) affected.add(caller)
    page.view?.update(affected, reply)
    const staged: (() => void)[] = []
    for (const id of affected) {
      const $state = stores.get(id)
      if ($state) staged.push(setQuietly($state, read(id)))
    }
    for (const notify of staged) notify()
    for (const id of affected) listeners.tell(id, STATE_CHANGE, () => stateArguments(id))
  }

  const page: Page = {
    description,
    windows,
    state: decode(description.state),
    renderData,
    transport,
    listeners,
    operations,
    settings,
    ready: async () => {},
    configure({ history, timeout }) {
      settings.timeout = timeout ?? settings.timeout
      if (history === undefined) return
      page.address?.stop()
      page.address = history
        ? watchAddress(windows, history, (query) =>
            operations.run(undefined, () => () => commit(decode(query), {})).catch(ignore),
          )
        : undefined
      page.address?.write(page.state, true)
    },
    stateStore(id) {
      const store = stores.get(id) ?? createStore(read(id))
      stores.set(id, store)
      return store
    },
    isInitialized: (id) => listeners.has(id, STATE_CHANGE) || !!stores.get(id)?.lc,
    call(id, watchdog, state = page.state) {
      const call: Call = { state, window: windows.get(id), control: { window: id }, watchdog }
      return page.view?.prepare(call) ?? call
    },
    change(state, options) {
      assertLength(windows, state, splitUrl(description.url)[0], description.urlLimit)
      return () => commit(state, options)
    },
    accept(reply) {
      const destination = transport.destination(reply, page.state)
      if (destination) loadPage(destination)
      if (reply.error) throw hubError(reply.error.code, reply.error.message, reply.error.status)
      return !destination
    },
    receive(caller, reply) {
      if (page.accept(reply)) commit(decode(reply.state), { caller, reply })
    },
    destroy() {
      listeners.clear()
      stores.clear()
      operations.close()
      page.configure({ history: false })
      page.view?.stop()
    },
  }
  return page
}
