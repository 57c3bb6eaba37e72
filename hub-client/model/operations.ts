import { defer } from '../support/defer.js'
import { hubError, ignore } from '../support/errors.js'
import { Watchdog } from '../transport/watchdog.js'
import { createStore, setValues } from './store.js'

/** Commits an operation's result and runs its listeners, or throws why it failed. */
export type Outcome = () => void

/** Does the part of an operation that may take time, and gives its outcome. */
export type Work = (operation: Operation) => Outcome | Promise<Outcome>

const failWith =
  (error: unknown): Outcome =>
  () => {
    throw error
  }

/** One change of the page, which ends exactly once. */
export class Operation extends Watchdog {
  hasEnded = false
  /** The window that ends this operation by removing its last state listener. */
  abandonFor: string | undefined
  readonly #onEnd: (outcome: Outcome) => void

  constructor(timeout: number, onEnd: (outcome: Outcome) => void) {
    super(timeout)
    this.#onEnd = onEnd
  }

  /** Ends the operation now. Only the first call counts. */
  end(outcome: Outcome): void {
    if (this.hasEnded) return
    this.hasEnded = true
    this.#onEnd(outcome)
  }

  protected override expire(error: unknown): void {
    this.end(failWith(error))
  }
}

/** The one owner of the busy state. */
export class Operations {
  readonly $busy = createStore(false)
  timeout: number
  /** The operation that started last. */
  latest: Operation | undefined
  readonly #report: (id: string, error: unknown) => boolean
  readonly #waiting: (() => void)[] = []
  #current: Operation | undefined
  #isClosed = false

  /** `report` tells a window's error listeners, and says whether it had any. */
  constructor(timeout: number, report: (id: string, error: unknown) => boolean) {
    this.timeout = timeout
    this.#report = report
  }

  /** Runs an operation for a window. If the hub is busy it waits its turn when told to, and otherwise aborts the running one. */
  run(id: string, work: Work, waits?: boolean): Promise<void> {
    let operation!: Operation
    const done = new Promise<void>((resolve, reject) => {
      operation = new Operation(this.timeout, (outcome) => {
        try {
          this.#conclude(operation, outcome)
          resolve()
        } catch (error) {
          this.#free(operation, error)
          if (this.#report(id, error) || this.#isClosed) done.catch(ignore)
          reject(error)
        }
        if (this.#waiting.length) defer(() => this.#nextTurn())
      })
    })
    if (waits) this.#inTurn(() => this.#start(operation, work))
    else this.#start(operation, work)
    return done
  }

  readonly whenIdle = (): Promise<void> => new Promise((resolve) => this.#inTurn(resolve))

  close(): void {
    this.#isClosed = true
    this.#current?.end(ignore)
    for (const task of this.#waiting.splice(0)) task()
  }

  #inTurn(task: () => void): void {
    if (this.#current || this.#waiting.length) this.#waiting.push(task)
    else task()
  }

  /** One at a time and deferred, so that whoever awaited the hub finds it idle. */
  #nextTurn(): void {
    if (this.#current || !this.#waiting.length) return
    this.#waiting.shift()?.()
    defer(() => this.#nextTurn())
  }

  async #start(operation: Operation, work: Work): Promise<void> {
    if (this.#isClosed) return operation.end(ignore)
    const previous = this.#current
    this.#current = this.latest = operation
    setValues([[this.$busy, true]])
    let outcome: Outcome
    try {
      const result = work(operation)
      outcome = typeof result === 'function' ? result : await result
    } catch (error) {
      outcome = failWith(error)
    }
    defer(() => {
      operation.end(outcome)
      previous?.end(ignore)
    })
  }

  #conclude(operation: Operation, outcome: Outcome): void {
    if (this.#isClosed) throw hubError('aborted', 'The hub was destroyed')
    if (this.#current !== operation) throw hubError('aborted', 'Back or Forward changed the page state first')
    outcome()
    this.#free(operation)
  }

  #free(operation: Operation, error?: unknown): void {
    operation.stop(error)
    if (this.#current !== operation) return
    this.#current = undefined
    setValues([[this.$busy, false]])
  }
}
