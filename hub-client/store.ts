import { atom, type ReadableAtom, type WritableAtom } from 'nanostores'
import { guarded } from './errors.js'

/** A store that only this package can change, and whose subscribers can't disturb each other. */
export function createStore<T>(value: T): ReadableAtom<T> {
  const $store: ReadableAtom<T> & Partial<WritableAtom<T>> = atom(value)
  const { listen } = $store
  delete $store.set
  $store.listen = (listener) => listen((...args) => guarded(listener, ...args))
  return $store
}

/** Changes the value now, and gives the function that tells the subscribers, so that many stores can change as one. */
export function setQuietly<T>($store: ReadableAtom<T>, value: T): () => void {
  const previous = $store.value
  Object.assign($store, { value })
  return () => previous === value || $store.notify(previous as never)
}
