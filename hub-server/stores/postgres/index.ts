import type { Store, StoredRecord } from '../../definitions/store.js'
import { withAtomic } from '../../support/atomic-store.js'
import { cleanUpAfterWrites } from '../shared/clean-up.js'
import { assertExpires } from '../shared/expires.js'
import { hasCode, type Row } from './answers.js'
import { assertConnection, type PostgresSql, query } from './connection.js'
import type { PostgresPool } from './pool.js'
import { migrate } from './schema.js'
import { COMMIT, DELETE, FIND, READ, REMOVE_EXPIRED, TAKE, UPDATE, UPSERT } from './statements.js'

export { postgresBroker } from './broker.js'
export type { PostgresSql }

const NOT_NULL_VIOLATION = '23502'

/**
 * Keeps preferences and sessions in PostgreSQL, where several servers can share them, in tables whose names start with
 * `portlet_hub_`. It creates them on first use. The connection stays yours: the store never ends it.
 *
 * @example
 * import postgres from 'postgres'
 * import { postgresStore } from 'portlet-hub/postgres'
 *
 * const sql = postgres(process.env.DATABASE_URL)
 * const portal = createPortal({ pages, store: postgresStore(sql) })
 */
export function postgresStore(sql: PostgresSql | PostgresPool): Store {
  assertConnection(sql, 'postgresStore')

  let ready: Promise<void> | undefined
  async function run(statement: string, ...parameters: (string | null)[]): Promise<Row[]> {
    ready ??= migrate(sql).catch((error) => {
      ready = undefined
      throw error
    })
    await ready
    return query(sql, statement, parameters)
  }
  const cleanUp = cleanUpAfterWrites(async (limit) => (await run(REMOVE_EXPIRED, now(), String(limit))).length)

  const plain: Store = {
    read: async (ids) => (await run(READ, JSON.stringify(ids), now())).map(toRecord),

    async write(id, changes, { expires, existingOnly } = {}) {
      assertExpires(expires)
      const written = await run(
        existingOnly ? UPDATE : UPSERT,
        id,
        now(),
        expires?.toString() ?? null,
        toJson(new Map(changes)),
      )
      await cleanUp()
      return written.length > 0
    },

    async delete(id) {
      await run(DELETE, id)
    },

    idsStartingWith: async (prefix) => (await run(FIND, prefix)).map(([id]) => id as string),
  }

  return withAtomic(plain, {
    read: plain.read,

    async take(records) {
      const found = new Map((await run(TAKE, toJson(records), now())).map(([, id, json]) => [id, json]))
      return records.map(({ id }) => toEntries(found.get(id) as string))
    },

    async commit({ expect = [], write = [], remove = [] }) {
      try {
        const [verdict] = await run(COMMIT, toJson(expect), now(), toJson(write), toJson(remove))
        await cleanUp()
        return verdict?.[0] === 'true'
      } catch (error) {
        if (hasCode(error, NOT_NULL_VIOLATION)) return false
        throw error
      }
    },
  })
}

// The portal's clock and not the database's, since it is the one that `expires` came from.
function now(): string {
  return String(Date.now())
}

const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, each) => (each instanceof Map ? Object.fromEntries(each) : each))

const toEntries = (json: string): Map<string, string> => new Map(Object.entries<string>(JSON.parse(json)))

function toRecord([json, expires]: Row): StoredRecord | undefined {
  if (json === undefined) return undefined
  const entries = toEntries(json)
  return expires === undefined ? { entries } : { entries, expires: Number(expires) }
}
