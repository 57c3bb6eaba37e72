import type { ReadableAtom } from 'nanostores'
import { defer } from './defer.js'
import { hubError, ignore } from './errors.js'
import { createStore, setQuietly } from './store.js'
import { createWatchdog, type Watchdog } from './watchdog.js'

/** Commits an operation's result and runs its listeners, or throws why it failed. */
export type Outcome = () => void

export interface Operation extends Watchdog {
  ended: boolean
  /** The window that ends this operation by removing its last state listener. */
  abandonFor?: string
  /** Ends the operation now. Only the first call counts. */
  end(outcome: Outcome): void
}

/** Does the part of an operation that may take time, and gives its outcome. */
export type Work = (operation: Operation) => Outcome | Promise<Outcome>

export interface Operations {
  $busy: ReadableAtom<boolean>
  /** The operation that started last. */
  latest?: Operation
  /**
   * Runs an operation for a window. If the hub is busy it waits its turn when told to, and otherwise aborts the
   * running one.
   */
  run(id: string | undefined, work: Work, wait?: boolean): Promise<void>
  whenIdle(): Promise<void>
  close(): void
}

const failWith =
  (error: unknown): Outcome =>
  () => {
    throw error
  }

/** The one owner of the busy state. `report` tells a window's error listeners, and says whether it had any. */
export function createOperations(
  settings: { timeout: number },
  report: (id: string | undefined, error: unknown) => boolean,
): Operations {
  const $busy = createStore(false)
  const waiting: (() => void)[] = []
  let current: Operation | undefined
  let closed = false

  const inTurn = (task: () => void): unknown => (current || waiting.length ? waiting.push(task) : task())

  // One at a time and deferred, so that whoever awaited the hub finds it idle.
  const nextTurn = (): void => {
    if (current || !waiting.length) return
    waiting.shift()?.()
    defer(nextTurn)
  }

  const run: Operations['run'] = (id, work, wait) => {
    let start!: () => void
    const done = new Promise<void>((resolve, reject) => {
      const free = (error?: unknown): void => {
        operation.stop(error)
        if (current !== operation) return
        current = undefined
        setQuietly($busy, false)()
      }
      const end = (outcome: Outcome): void => {
        if (operation.ended) return
        operation.ended = true
        try {
          if (closed || current !== operation) {
            throw hubError('aborted', closed ? 'The hub was destroyed' : 'Back or Forward changed the page state first')
          }
          outcome()
          free()
          resolve()
        } catch (error) {
          free(error)
          if (report(id, error) || closed) done.catch(ignore)
          reject(error)
        }
        if (waiting.length) defer(nextTurn)
      }
      const watchdog = createWatchdog(settings.timeout, (error) => end(failWith(error)))
      const operation: Operation = { ...watchdog, ended: false, end }

      start = async () => {
        if (closed) return end(ignore)
        const previous = current
        current = operations.latest = operation
        setQuietly($busy, true)()
        let outcome: Outcome
        try {
          const result = work(operation)
          outcome = typeof result === 'function' ? result : await result
        } catch (error) {
          outcome = failWith(error)
        }
        defer(() => {
          end(outcome)
          previous?.end(ignore)
        })
      }
    })
    if (wait) inTurn(start)
    else start()
    return done
  }

  const operations: Operations = {
    $busy,
    run,
    whenIdle: () => new Promise(inTurn),
    close() {
      closed = true
      current?.end(ignore)
      for (const task of waiting.splice(0)) task()
    },
  }
  return operations
}
