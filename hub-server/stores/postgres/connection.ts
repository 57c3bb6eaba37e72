/**
 * What the store needs of the `sql` object of postgres.js (the npm package `postgres`).
 *
 * @example
 * const sql: PostgresSql = postgres(process.env.DATABASE_URL)
 */
export interface PostgresSql {
  unsafe(
    query: string,
    parameters: (string | null)[],
    options: { prepare: boolean },
  ): PromiseLike<unknown> & {
    raw(): PromiseLike<readonly (readonly (Uint8Array | null)[])[]>
    transform?(apply: false): unknown
    cancel(): unknown
  }
}

export type Row = (string | undefined)[]

export const ANSWER_WAIT_MS = 5000
/** A serialization failure and a deadlock. Either has undone the statement. */
const WORTH_REPEATING = ['40001', '40P01']
const decoder = new TextDecoder()

/** Runs one statement as its own transaction. Text goes in and text comes out, whatever the connection's options. */
export async function query(sql: PostgresSql, text: string, parameters: (string | null)[] = []): Promise<Row[]> {
  const deadline = performance.now() + ANSWER_WAIT_MS
  for (;;) {
    const pending = sql.unsafe(text, parameters, { prepare: true })
    // Raw bytes pass by the application's type parsers and transforms, except the one for whole rows.
    pending.transform?.(false)
    try {
      const rows = await inTime(pending.raw(), () => pending.cancel())
      return Array.from(rows, (row) => Array.from(row, (bytes) => (bytes ? decoder.decode(bytes) : undefined)))
    } catch (error) {
      // Where the default isolation is stricter than READ COMMITTED, the later of two writers fails instead of waiting.
      if (!WORTH_REPEATING.some((code) => hasCode(error, code)) || performance.now() >= deadline) throw error
    }
  }
}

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
