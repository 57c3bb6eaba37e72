import { atom, type ReadableAtom, type WritableAtom } from 'nanostores'
import { guarded } from '../support/errors.js'

/** A store that only this package can change, and whose subscribers can't disturb each other. */
export function createStore<T>(value: T): ReadableAtom<T> {
  const $store: ReadableAtom<T> & Partial<WritableAtom<T>> = atom(value)
  const { listen } = $store
  delete $store.set
  $store.listen = (listener) => listen((...args) => guarded(listener, ...args))
  return $store
}

/** Changes many stores as one: no subscriber is told until all have their new values. */
export function setValues<T>(changes: [ReadableAtom<T>, T][]): void {
  const previous = changes.map(([$store]) => $store.value)
  for (const [$store, value] of changes) Object.assign($store, { value })
  for (const [index, [$store, value]] of changes.entries()) {
    if (previous[index] !== value) $store.notify(previous[index] as never)
  }
}
