export type Row = (string | undefined)[]

export const ANSWER_WAIT_MS = 5000

/** By default the driver waits half a minute for a connection, and for ever for an answer. */
export function inTime<T>(answer: PromiseLike<T>, cancel?: () => unknown): Promise<T> {
  let timer: ReturnType<typeof setTimeout>
  return new Promise<T>((resolve, reject) => {
    answer.then(resolve, reject)
    timer = setTimeout(() => {
      reject(new Error(`PostgreSQL didn't answer within ${ANSWER_WAIT_MS / 1000} seconds.`))
      // Cancelling needs the server too, so it may well fail.
      Promise.resolve()
        .then(cancel)
        .catch(() => {})
    }, ANSWER_WAIT_MS)
  }).finally(() => clearTimeout(timer))
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code
}
