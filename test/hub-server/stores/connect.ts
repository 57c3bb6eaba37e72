import Database from 'libsql'
import postgres from 'postgres'
import type { Store } from '../../../hub-server/definitions/store.js'
import { postgresStore } from '../../../hub-server/stores/postgres/index.js'
import { migrate as migratePostgres } from '../../../hub-server/stores/postgres/schema.js'
import { sqliteStore } from '../../../hub-server/stores/sqlite/index.js'
import { migrate as migrateSqlite } from '../../../hub-server/stores/sqlite/schema.js'

export interface Connection {
  store: Store
  query(text: string): Promise<any[]>
  migrate(migrations: string[]): Promise<void>
  close(): Promise<void>
}

/** Opens a PostgreSQL URL or a SQLite file, with the driver's default options. */
export function connect(address: string): Connection {
  if (address.startsWith('postgres://')) {
    const sql = postgres(address)
    return {
      store: postgresStore(sql),
      query: async (text) => [...(await sql.unsafe(text))],
      migrate: (migrations) => migratePostgres(sql, migrations),
      close: () => sql.end({ timeout: 0 }),
    }
  }
  const database = new Database(address)
  return {
    store: sqliteStore(database),
    query: async (text) => database.prepare(text).all(),
    migrate: async (migrations) => migrateSqlite(database, migrations),
    close: async () => void database.close(),
  }
}
