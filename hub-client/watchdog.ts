import { hubError } from './errors.js'

/** A timer with a delay past 32 bits fires at once. */
const LONGEST_DELAY_MS = 2e9

/** Ends a request that has stalled. */
export interface Watchdog {
  signal: AbortSignal
  /** Starts the clock, or starts it again. */
  progress(): void
  /** Waits with the clock stopped. It rejects if the request is aborted meanwhile. */
  rest(ms: number): Promise<void>
  /** Stops the clock for good. With an error, it aborts the request too. */
  stop(error?: unknown): void
}

export function createWatchdog(timeout: number, onTimeout?: (error: unknown) => void): Watchdog {
  const controller = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  let stopped = false
  const stop = (error?: unknown): void => {
    stopped = true
    clearTimeout(timer)
    if (error) controller.abort(error)
  }
  const expire = (): void => (onTimeout ?? stop)(hubError('timeout', `The portal made no progress for ${timeout} ms`))
  return {
    signal: controller.signal,
    stop,
    rest: (ms) =>
      new Promise((resume, reject) => {
        const { signal } = controller
        signal.throwIfAborted()
        signal.addEventListener('abort', () => reject(signal.reason))
        clearTimeout(timer)
        timer = setTimeout(resume, ms)
      }),
    progress() {
      clearTimeout(timer)
      if (!stopped) timer = setTimeout(expire, Math.min(timeout, LONGEST_DELAY_MS))
    },
  }
}
