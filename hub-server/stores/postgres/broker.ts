import type { Broker, BrokerClock } from '../../definitions/broker.js'
import { randomId } from '../../support/text.js'
import { hasCode } from './answers.js'
import { assertConnection, type PostgresSql, query, runScript } from './connection.js'
import { isPool, listenOnPool, type PostgresPool } from './pool.js'
import { LOCK, UNDEFINED_TABLE } from './schema.js'

/** What the broker needs of the `sql` object of postgres.js, besides what the store does. */
export interface PostgresListener extends PostgresSql {
  listen(
    channel: string,
    onNotify: (payload: string) => void,
    onListen: () => void,
  ): PromiseLike<{ unlisten(): unknown }>
}

const CREATE = `
  SET LOCAL client_min_messages = warning;
  SELECT pg_advisory_xact_lock(${LOCK});
  CREATE TABLE IF NOT EXISTS portlet_hub_broadcasts (
    single boolean PRIMARY KEY DEFAULT true CHECK (single), epoch text NOT NULL, secret text NOT NULL, count bigint NOT NULL
  )`
const START = 'INSERT INTO portlet_hub_broadcasts (epoch, secret, count) VALUES ($1, $2, 0) ON CONFLICT DO NOTHING'
const RENEW = 'UPDATE portlet_hub_broadcasts SET epoch = $1'
// After a crash or a failover, the count may be an earlier one.
const EPOCH = 'left(md5(epoch || extract(epoch FROM pg_postmaster_start_time())::text), 12)'
const READ = `SELECT ${EPOCH}, secret, count FROM portlet_hub_broadcasts`

// The row's lock makes the commits, and so the notifications, come in the order of their counts. Channels belong to the
// whole database, so each schema's has a name of its own.
const PUBLISH = `
  WITH clock AS (UPDATE portlet_hub_broadcasts SET count = count + 1 RETURNING ${EPOCH} || '.' || count AS version)
  SELECT version, pg_notify($1, version || ' ' || $2::text) FROM clock`
const CHANNEL = "SELECT 'portlet_hub_' || md5(coalesce(current_schema(), ''))"

/**
 * Carries broadcasts between servers by `LISTEN` and `NOTIFY`, and counts them in the table `portlet_hub_broadcasts`. The
 * connection stays yours.
 *
 * @example
 * const sql = postgres(process.env.DATABASE_URL)
 * const portal = createPortal({ pages, store: postgresStore(sql), broker: postgresBroker(sql) })
 */
export function postgresBroker(sql: PostgresListener | PostgresPool): Broker {
  assertConnection(sql, 'postgresBroker')

  /** Runs a statement that gives the clock's row, and makes that row first if it is missing. */
  async function withClock(statement: string, parameters: string[] = []): Promise<string[]> {
    const [row] = await query(sql, statement, parameters).catch(async (error) => {
      if (!hasCode(error, UNDEFINED_TABLE)) throw error
      await runScript(sql, CREATE)
      return []
    })
    if (row) return row as string[]
    await query(sql, START, [randomId(), randomId()])
    return (await query(sql, statement, parameters))[0] as string[]
  }

  let channelName: string | undefined
  async function findChannel(): Promise<string> {
    channelName ??= (await query(sql, CHANNEL))[0]?.[0]
    return channelName as string
  }

  return {
    name: 'PostgreSQL',
    channel: {
      async readClock() {
        const [epoch, secret, count] = await withClock(READ)
        return { epoch, secret, count: Number(count) } as BrokerClock
      },
      startEpoch: () => query(sql, RENEW, [randomId()]),
      publish: async (text) => (await withClock(PUBLISH, [await findChannel(), text]))[0] as string,
      async listen(onMessage, onChange) {
        if (isPool(sql)) return listenOnPool(sql, await findChannel(), onMessage, onChange)
        const listening = await sql.listen(await findChannel(), onMessage, onChange)
        return () => listening.unlisten()
      },
    },
  }
}
