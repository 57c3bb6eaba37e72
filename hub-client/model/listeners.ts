import type { ReadableAtom } from 'nanostores'
import { assert, isString } from '../../hub-protocol/checks.js'
import { defer } from '../support/defer.js'
import { guarded, ignore, namedError } from '../support/errors.js'

export const STATE_CHANGE = 'portlet.onStateChange'
export const ERROR = 'portlet.onError'

type Callback = (type: string, ...args: unknown[]) => unknown

/** The script that has registered a client. Its listeners end when it is about to run again. */
export interface Origin {
  /** `source` tells a listener from the script's others. */
  watch(source: string, end: () => void): void
  bind<T>($store: ReadableAtom<T>): ReadableAtom<T>
}

interface Listener {
  id: string
  type: string
  callback: Callback
  /** Only listeners for client events have one. */
  pattern?: RegExp
  wasCalled?: boolean
}

function assertClientType(type: unknown): asserts type is string {
  assert(isString(type), 'An event type must be a string')
  assert(
    !type.startsWith('portlet.'),
    `Event type "${type}" is reserved: choose one that doesn't start with "portlet."`,
  )
}

function toPattern(type: unknown): RegExp {
  assertClientType(type)
  try {
    return new RegExp(type)
  } catch {
    throw new TypeError(`Event type "${type}" must be a valid regular expression`)
  }
}

let lastHandle = 0

export class Listeners {
  readonly #byHandle = new Map<unknown, Listener>()
  /** The arrays are replaced, never changed, so a listener may add and remove others while they are being told. */
  readonly #byWindow = new Map<string, Listener[]>()
  readonly #stateArguments: (id: string) => unknown[]

  /** `stateArguments` gives what a window's state listener gets. */
  constructor(stateArguments: (id: string) => unknown[]) {
    this.#stateArguments = stateArguments
  }

  add(id: string, type: string, callback: unknown, origin?: Origin): string {
    assert(typeof callback === 'function', 'A listener must be a function')
    const pattern = type === STATE_CHANGE || type === ERROR ? undefined : toPattern(type)
    const listener: Listener = { id, type, callback: callback as Callback, pattern }
    const handle = `listener-${++lastHandle}`
    this.#byHandle.set(handle, listener)
    this.#byWindow.set(id, [...this.#of(id), listener])
    origin?.watch(`${type} ${callback}`, () => this.#silence(listener))
    // Deferred twice, so that a change on the caller's next line comes first and stands in for this event.
    if (type === STATE_CHANGE)
      defer(() => defer(() => listener.wasCalled || this.#call(listener, type, this.#stateArguments(id))))
    return handle
  }

  remove(id: string, handle: unknown): void {
    const listener = this.#byHandle.get(handle)
    assert(listener, 'The handle must be one from addEventListener that was not removed yet')
    if (listener.id !== id) throw namedError('AccessDeniedException', `Only "${listener.id}" may remove its listener`)
    this.#byHandle.delete(handle)
    this.#silence(listener)
  }

  has(id: string, type: string): boolean {
    return this.#of(id).some((listener) => listener.type === type)
  }

  /** Calls a window's listeners of one of the hub's types now. Each gets its own arguments. */
  tell(id: string, type: string, getArguments = () => this.#stateArguments(id)): void {
    for (const listener of this.#of(id)) if (listener.type === type) this.#call(listener, type, getArguments())
  }

  dispatch(type: unknown, payload: unknown): number {
    assertClientType(type)
    const matching = [...this.#byHandle.values()].filter(
      (listener) => listener.pattern?.test(type) && this.#isLive(listener),
    )
    defer(() => {
      for (const listener of matching) this.#call(listener, type, [payload])
    })
    return matching.length
  }

  clear(): void {
    this.#byHandle.clear()
    this.#byWindow.clear()
  }

  #of(id: string): Listener[] {
    return this.#byWindow.get(id) ?? []
  }

  #isLive(listener: Listener): boolean {
    return this.#of(listener.id).includes(listener)
  }

  /** Its handle stays good, for a script that removes its own listeners, but it lets go of the script's elements. */
  #silence(listener: Listener): void {
    this.#byWindow.set(
      listener.id,
      this.#of(listener.id).filter((other) => other !== listener),
    )
    listener.callback = ignore
  }

  #call(listener: Listener, type: string, args: unknown[]): void {
    listener.wasCalled = true
    if (this.#isLive(listener)) guarded(listener.callback, type, ...args)
  }
}
