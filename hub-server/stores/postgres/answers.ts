import { within } from '../../support/awaitable.js'

export type Row = (string | undefined)[]

export const ANSWER_WAIT_MS = 5000

/** By default the driver waits half a minute for a connection, and for ever for an answer. */
export function inTime<T>(answer: PromiseLike<T>, cancel?: () => unknown): Promise<T> {
  return within(ANSWER_WAIT_MS, answer, () => {
    // Cancelling needs the server too, so it may well fail.
    Promise.resolve()
      .then(cancel)
      .catch(() => {})
    throw new Error(`PostgreSQL didn't answer within ${ANSWER_WAIT_MS / 1000} seconds.`)
  })
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code
}
