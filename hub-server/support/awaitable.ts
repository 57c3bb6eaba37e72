import type { Awaitable } from '../definitions/values.js'

// Most handlers are synchronous. These helpers keep them so, which spares a page a promise and a timer for each window.

export const isPromise = <T>(value: Awaitable<T>): value is Promise<T> =>
  typeof (value as Promise<T> | undefined)?.then === 'function'

export const andThen = <T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> =>
  isPromise(value) ? Promise.resolve(value).then(next) : next(value)

export function recover<T>(run: () => Awaitable<T>, onError: (error: unknown) => T): Awaitable<T> {
  try {
    const result = run()
    return isPromise(result) ? Promise.resolve(result).catch(onError) : result
  } catch (error) {
    return onError(error)
  }
}

export const all = <T>(values: Awaitable<T>[]): Awaitable<T[]> =>
  values.some(isPromise) ? Promise.all(values) : (values as T[])

/** The longest delay that `setTimeout` takes. With more, it would fire at once. */
export const MAX_DELAY_MS = 2 ** 31 - 1

/** Settles like the promise, or like `onLate` once the time is up. */
export function within<T>(ms: number, promise: PromiseLike<T>, onLate: () => T): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => recover(() => resolve(onLate()), reject), Math.min(ms, MAX_DELAY_MS))
    const settle =
      <V>(finish: (value: V) => void) =>
      (value: V) => {
        clearTimeout(timer)
        finish(value)
      }
    promise.then(settle(resolve), settle(reject))
  })
}

export const timeoutError = (what: string, ms: number): DOMException =>
  new DOMException(`${what} took more than ${ms} ms (limits.handlerMs)`, 'TimeoutError')

/** Gives what a hook or a store returned, but rejects if that takes longer than `limits.handlerMs`. */
export function inTime<T>(what: string, { handlerMs }: { handlerMs: number }, result: Awaitable<T>): Awaitable<T> {
  if (!isPromise(result)) return result
  return within(handlerMs, result, () => {
    throw timeoutError(what, handlerMs)
  })
}

export const pause = (ms: number): Promise<void> => new Promise((resume) => setTimeout(resume, ms))
