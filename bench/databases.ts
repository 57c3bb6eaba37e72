// A store for the portal, and for bare Hono the same number of round trips in plain SQL, on the same tables.
import { createHash, randomUUID } from 'node:crypto'
import type { Context } from 'hono'
import { getCookie } from 'hono/cookie'
import Database from 'libsql'
import { postgresStore } from 'portlet-hub/postgres'
import type { Store } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import postgres from 'postgres'
import { PAGE_PATH, type RoundTrips, userOf } from './work.js'

const idsOf = (c: Context): string[] =>
  [
    ['page', PAGE_PATH],
    ['user', userOf(c).id, PAGE_PATH],
    ['session', getCookie(c, 'portlet-hub-session')],
  ].map((id) => JSON.stringify(id))

/** An action notes its key, reads, and notes its result. */
const toTrips = (read: (ids: string[]) => unknown, write: (key: string, text: string) => unknown): RoundTrips => ({
  page: (c) => read(idsOf(c)),
  async action(c) {
    const key = randomUUID()
    await write(key, '')
    await read(idsOf(c))
    await write(key, 'x'.repeat(300))
  },
})

const CREATE = 'CREATE TABLE IF NOT EXISTS receipts (key text PRIMARY KEY, outcome text)'

function openSqlite(file: string) {
  const database = new Database(file)
  database.exec('PRAGMA journal_mode = WAL')
  const createTrips = async (): Promise<RoundTrips> => {
    database.exec(CREATE)
    const read = database.prepare(
      'SELECT id, name, text FROM portlet_hub_records JOIN portlet_hub_entries ON record = key WHERE id IN (?, ?, ?)',
    )
    const write = database.prepare('INSERT OR REPLACE INTO receipts VALUES (?, ?)')
    return toTrips(
      (ids) => read.all(...ids),
      (key, text) => write.run(key, text),
    )
  }
  return { store: sqliteStore(database), createTrips }
}

function openPostgres(url: string) {
  const sql = postgres(url)
  const createTrips = async (): Promise<RoundTrips> => {
    await sql.unsafe(CREATE)
    return toTrips(
      (ids) =>
        sql`SELECT entries FROM portlet_hub_records WHERE key IN ${sql(ids.map((id) => createHash('sha256').update(id).digest()))}`,
      (key, text) =>
        sql`INSERT INTO receipts VALUES (${key}, ${text}) ON CONFLICT (key) DO UPDATE SET outcome = excluded.outcome`,
    )
  }
  return { store: postgresStore(sql), createTrips }
}

/** `address` is a PostgreSQL URL or a SQLite file. */
export const openDatabase = (address: string): { store: Store; createTrips(): Promise<RoundTrips> } =>
  address.startsWith('postgres://') ? openPostgres(address) : openSqlite(address)
