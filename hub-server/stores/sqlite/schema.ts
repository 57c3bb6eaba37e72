import { isBehind } from '../shared/schema-version.js'
import { type SqliteDatabase, snapshot, transaction } from './connection.js'

/** The schema version is the number of these that have run. Add to the end, and never change a released one. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE portlet_hub_records (key INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, expires REAL);
   CREATE INDEX portlet_hub_records_expires ON portlet_hub_records (expires) WHERE expires IS NOT NULL;
   CREATE TABLE portlet_hub_entries (
     record INTEGER NOT NULL, name TEXT NOT NULL, text TEXT NOT NULL, PRIMARY KEY (record, name)
   )`,
]

export function migrate(database: SqliteDatabase, migrations = MIGRATIONS): void {
  const seen = snapshot(database, () => readVersion(database))
  if (!isBehind(seen, migrations.length)) return
  transaction(database, () => {
    // Another server may have migrated before this one got the lock.
    const version = readVersion(database)
    if (!isBehind(version, migrations.length)) return
    for (const migration of migrations.slice(version)) database.exec(migration)
    database.exec(`
      CREATE TABLE IF NOT EXISTS portlet_hub_schema (version INTEGER NOT NULL);
      DELETE FROM portlet_hub_schema;
      INSERT INTO portlet_hub_schema VALUES (${migrations.length})`)
  })
}

// Not `PRAGMA user_version`, which belongs to the application that shares the file.
function readVersion(database: SqliteDatabase): number {
  if (database.prepare("SELECT 1 FROM sqlite_master WHERE name = 'portlet_hub_schema'").all().length === 0) return 0
  const [row] = database.prepare('SELECT version FROM portlet_hub_schema').all() as { version: number | bigint }[]
  return Number(row?.version ?? 0)
}
