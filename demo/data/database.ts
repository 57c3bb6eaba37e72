import { postgresBroker, postgresStore } from 'portlet-hub/postgres'
import type { Broker, Store } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { DATABASE_URL, SQLITE_FILE } from '../host/settings.js'

interface Database {
  store: Store
  broker?: Broker
  close(): unknown
}

async function openPostgres(url: string): Promise<Database> {
  const { default: postgres } = await import('postgres')
  const sql = postgres(url)
  return {
    store: postgresStore(sql),
    broker: postgresBroker(sql),
    close: () => sql.end({ timeout: 5 }),
  }
}

async function openSqlite(file: string): Promise<Database> {
  const { default: Sqlite } = await import('libsql')
  const connection = new Sqlite(file)
  connection.exec('PRAGMA journal_mode = WAL')
  return { store: sqliteStore(connection), close: () => connection.close() }
}

export const database = await (DATABASE_URL ? openPostgres(DATABASE_URL) : openSqlite(SQLITE_FILE))

// Creates the tables, so that a wrong setting stops the start and not the first visitor.
await database.store.read([])

/**
 * The demo's own data borrows the portal's store, so that one piece of code serves both databases.
 * A real shop has tables of its own.
 */
export function records<Value>(kind: string, lifetimeMs?: number) {
  return {
    async read(owner: string): Promise<Map<string, Value>> {
      const [record] = await database.store.read([`greenhouse/${kind}/${owner}`])
      return new Map([...(record?.entries ?? [])].map(([name, text]) => [name, JSON.parse(text)]))
    },
    async write(owner: string, name: string, value: Value): Promise<void> {
      const expires = lifetimeMs && Date.now() + lifetimeMs
      await database.store.write(`greenhouse/${kind}/${owner}`, new Map([[name, JSON.stringify(value)]]), { expires })
    },
    remove: (owner: string, name: string) =>
      database.store.write(`greenhouse/${kind}/${owner}`, new Map([[name, null]]), {}),
  }
}
