import { hubError } from '../support/errors.js'

/** A timer with a delay past 32 bits fires at once. */
const LONGEST_DELAY_MS = 2e9

/** Ends a request that has stalled. */
export class Watchdog {
  readonly #controller = new AbortController()
  readonly signal = this.#controller.signal
  readonly timeout: number
  #timer: ReturnType<typeof setTimeout> | undefined
  #isStopped = false

  constructor(timeout: number) {
    this.timeout = Math.min(timeout, LONGEST_DELAY_MS)
  }

  /** Starts the clock, or starts it again. */
  progress(): void {
    this.#after(this.timeout, () =>
      this.expire(hubError('timeout', `The portal made no progress for ${this.timeout} ms`)),
    )
  }

  /** Waits with the clock stopped. It rejects if the request is aborted meanwhile. */
  rest(ms: number): Promise<void> {
    return new Promise((resume, reject) => {
      this.signal.throwIfAborted()
      this.signal.addEventListener('abort', () => reject(this.signal.reason))
      this.#after(ms, resume)
    })
  }

  /** Stops the clock for good. With an error, it aborts the request too. */
  stop(error?: unknown): void {
    this.#isStopped = true
    clearTimeout(this.#timer)
    if (error) this.#controller.abort(error)
  }

  protected expire(error: unknown): void {
    this.stop(error)
  }

  #after(ms: number, task: () => void): void {
    clearTimeout(this.#timer)
    if (!this.#isStopped) this.#timer = setTimeout(task, ms)
  }
}
