import { assert, isString } from '../hub-protocol/checks.js'
import { defer } from './defer.js'
import { guarded, namedError } from './errors.js'

export const STATE_CHANGE = 'portlet.onStateChange'
export const ERROR = 'portlet.onError'

type Callback = (type: string, ...args: unknown[]) => unknown

interface Listener {
  id: string
  type: string
  callback: Callback
  /** Only listeners for client events have one. */
  pattern?: RegExp
  called?: boolean
}

export interface Listeners {
  add(id: string, type: unknown, callback: unknown): string
  remove(id: string, handle: unknown): void
  has(id: string, type: string): boolean
  /** Calls a window's listeners of one of the hub's types now. Each gets its own arguments. */
  tell(id: string, type: string, getArguments: () => unknown[]): void
  dispatch(type: unknown, payload: unknown): number
  clear(): void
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

/** `stateArguments` gives what a window's state listener gets. */
export function createListeners(stateArguments: (id: string) => unknown[]): Listeners {
  const byHandle = new Map<unknown, Listener>()
  // The arrays are replaced, never changed, so a listener may add and remove others while they are being told.
  const byWindow = new Map<string, Listener[]>()
  const listenersOf = (id: string): Listener[] => byWindow.get(id) ?? []

  const call = (listener: Listener, type: string, args: unknown[]): void => {
    listener.called = true
    if (listenersOf(listener.id).includes(listener)) guarded(listener.callback, type, ...args)
  }

  return {
    add(id, type, callback) {
      assert(typeof callback === 'function', 'A listener must be a function')
      const pattern = type === STATE_CHANGE || type === ERROR ? undefined : toPattern(type)
      const listener = { id, type, callback, pattern } as Listener
      const handle = `listener-${++lastHandle}`
      byHandle.set(handle, listener)
      byWindow.set(id, [...listenersOf(id), listener])
      // Deferred twice, so that a change on the caller's next line comes first and stands in for this event.
      if (type === STATE_CHANGE) defer(() => defer(() => listener.called || call(listener, type, stateArguments(id))))
      return handle
    },
    remove(id, handle) {
      const listener = byHandle.get(handle)
      assert(listener, 'The handle must be one from addEventListener that was not removed yet')
      if (listener.id !== id) throw namedError('AccessDeniedException', `Only "${listener.id}" may remove its listener`)
      byHandle.delete(handle)
      byWindow.set(
        id,
        listenersOf(id).filter((other) => other !== listener),
      )
    },
    has: (id, type) => listenersOf(id).some((listener) => listener.type === type),
    tell(id, type, getArguments) {
      for (const listener of listenersOf(id)) if (listener.type === type) call(listener, type, getArguments())
    },
    dispatch(type, payload) {
      assertClientType(type)
      const matching = [...byHandle.values()].filter(({ pattern }) => pattern?.test(type))
      defer(() => {
        for (const listener of matching) call(listener, type, [payload])
      })
      return matching.length
    },
    clear() {
      byHandle.clear()
      byWindow.clear()
    },
  }
}
