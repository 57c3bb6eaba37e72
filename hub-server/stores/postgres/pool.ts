// The driver `pg`.
import { inTime, type Row } from './answers.js'

interface PoolClient {
  query(config: { text: string; values?: unknown[]; rowMode: 'array'; types: object }): PromiseLike<unknown>
  on(event: 'notification', listener: (message: { payload?: string }) => void): unknown
  on(event: 'error', listener: () => void): unknown
  off(event: 'error', listener: () => void): unknown
  release(isBroken?: boolean): void
}

/**
 * What the store and the broker need of a `Pool` of the npm package `pg`.
 *
 * @example
 * const pool: PostgresPool = new pg.Pool({ connectionString: process.env.DATABASE_URL })
 */
export interface PostgresPool {
  readonly totalCount: number
  connect(): Promise<unknown>
  on(event: 'error', listener: () => void): unknown
  listenerCount(event: 'error'): number
}

/** Passes by the application's type parsers. */
const AS_TEXT = { getTypeParser: () => (text: string) => text }

const ignore = (): void => {}

export const isPool = (connection: unknown): connection is PostgresPool =>
  typeof Object(connection).connect === 'function' && 'totalCount' in Object(connection)

/** With no listener, an idle connection that breaks would end the process. */
async function checkOut(pool: PostgresPool): Promise<PoolClient> {
  if (!pool.listenerCount('error')) pool.on('error', ignore)
  const connecting = pool.connect() as Promise<PoolClient>
  const client = await inTime(connecting, () => connecting.then((late) => late.release()))
  client.on('error', ignore)
  return client
}

/** A statement has no name, so it passes any PgBouncer. A connection that doesn't answer is closed. */
export async function queryPool(pool: PostgresPool, text: string, values: unknown[]): Promise<Row[]> {
  const client = await checkOut(pool)
  let isBroken = true
  try {
    const result = await inTime(client.query({ text, values, rowMode: 'array', types: AS_TEXT }))
    isBroken = false
    return ((result as { rows?: (string | null)[][] }).rows ?? []).map((row) => row.map((cell) => cell ?? undefined))
  } finally {
    if (!isBroken) client.off('error', ignore)
    client.release(isBroken)
  }
}

/** Holds one of the pool's connections. If that breaks, the portal notices what it has missed, and listens anew. */
export async function listenOnPool(
  pool: PostgresPool,
  channel: string,
  onMessage: (message: string) => void,
  onChange: () => void,
): Promise<() => void> {
  const client = await checkOut(pool)
  let isHeld = true
  function stop(): void {
    if (isHeld) client.release(true)
    isHeld = false
  }
  client.on('notification', ({ payload = '' }) => onMessage(payload))
  client.on('error', () => {
    stop()
    onChange()
  })
  try {
    await inTime(client.query({ text: `LISTEN ${channel}`, rowMode: 'array', types: AS_TEXT }))
  } catch (error) {
    stop()
    throw error
  }
  return stop
}
