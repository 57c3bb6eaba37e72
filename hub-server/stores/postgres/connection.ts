import { ANSWER_WAIT_MS, hasCode, inTime, type Row } from './answers.js'
import { isPool, type PostgresPool, queryPool } from './pool.js'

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

export type Connection = PostgresSql | PostgresPool

/** A serialization failure and a deadlock. Either has undone the statement. */
const WORTH_REPEATING = ['40001', '40P01']
const decoder = new TextDecoder()

export function assertConnection(connection: Connection, caller: string): void {
  if (isPool(connection) || typeof connection?.unsafe === 'function') return
  throw new TypeError(
    `${caller} takes a connection of the package 'postgres', such as postgres(url), or a Pool of the package 'pg'.`,
  )
}

/** In version 3 of postgres.js, `cancel` drops the promise that this function gives, and its failure would end the process. */
function cancel(pending: { cancel(): unknown; canceller?: (query: unknown) => unknown }): unknown {
  return pending.canceller ? pending.canceller(pending) : pending.cancel()
}

/** Version 3 applies a transform of rows in any case. One that renames or wraps does no harm. */
function toRow(row: object): Row {
  const cells = Object.values(Object(row))
  if (!cells.length || !cells.every((cell) => cell === null || ArrayBuffer.isView(cell)))
    throw new TypeError(
      "This connection's transform.row changes the portal's own rows. Give the portal a connection without it, or use postgres 4.",
    )
  return cells.map((bytes) => (bytes ? decoder.decode(bytes) : undefined))
}

async function querySql(sql: PostgresSql, text: string, parameters: (string | null)[]): Promise<Row[]> {
  const pending = sql.unsafe(text, parameters, { prepare: true })
  // Raw bytes pass by the application's type parsers and transforms, except the one for whole rows.
  pending.transform?.(false)
  return Array.from(await inTime(pending.raw(), () => cancel(pending)), toRow)
}

/** Runs one statement as its own transaction. Text goes in and text comes out, whatever the connection's options. */
export async function query(connection: Connection, text: string, parameters: (string | null)[] = []): Promise<Row[]> {
  const deadline = performance.now() + ANSWER_WAIT_MS
  for (;;) {
    try {
      return await (isPool(connection)
        ? queryPool(connection, text, parameters)
        : querySql(connection, text, parameters))
    } catch (error) {
      // Where the default isolation is stricter than READ COMMITTED, the later of two writers fails instead of waiting.
      if (!WORTH_REPEATING.some((code) => hasCode(error, code)) || performance.now() >= deadline) throw error
    }
  }
}

/** Runs several statements as one transaction. It isn't cancelled when it is late: a long migration goes on. */
export const runScript = (connection: Connection, text: string): Promise<unknown> =>
  isPool(connection) ? queryPool(connection, text, []) : inTime(connection.unsafe(text, [], { prepare: false }))
