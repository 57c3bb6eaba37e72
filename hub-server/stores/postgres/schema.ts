import { isBehind } from '../shared/schema-version.js'
import { ANSWER_WAIT_MS, hasCode } from './answers.js'
import { type Connection, query, runScript } from './connection.js'

/** The schema version is the number of these that have run. Add to the end, and never change a released one. */
const MIGRATIONS: readonly string[] = [
  // The key is the id's hash, since an index row holds only about 2.7 KB.
  `CREATE TABLE portlet_hub_records (
     key bytea PRIMARY KEY, id text NOT NULL, expires double precision, entries jsonb NOT NULL
   );
   CREATE INDEX portlet_hub_records_expires ON portlet_hub_records (expires) WHERE expires IS NOT NULL`,
]

// "portlet" in ASCII. Every release must take the same lock.
export const LOCK = "x'706f72746c6574'::bigint"
export const UNDEFINED_TABLE = '42P01'

export async function migrate(sql: Connection, migrations = MIGRATIONS): Promise<void> {
  // Looking first lets a role that may not create tables use those that are there.
  const isOld = async (): Promise<boolean> => isBehind(await readVersion(sql), migrations.length)
  if (!(await isOld())) return
  await runScript(sql, script(migrations))
  if (await isOld())
    throw new Error('The portlet_hub_ tables were migrated, but this connection still reads an older schema version.')
}

async function readVersion(sql: Connection): Promise<number> {
  try {
    const [row] = await query(sql, 'SELECT version FROM portlet_hub_schema')
    return Number(row?.[0] ?? 0)
  } catch (error) {
    if (hasCode(error, UNDEFINED_TABLE)) return 0
    throw error
  }
}

/** One message and so one transaction: a server that stalls half-way can't be left holding the lock. */
function script(migrations: readonly string[]): string {
  const steps = migrations.map(
    (migration, index) => `
      IF (SELECT coalesce(max(version), 0) FROM portlet_hub_schema) = ${index} THEN
        ${migration};
        DELETE FROM portlet_hub_schema;
        INSERT INTO portlet_hub_schema VALUES (${index + 1});
      END IF;`,
  )
  return `
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SET LOCAL client_min_messages = warning;
    SET LOCAL lock_timeout = ${ANSWER_WAIT_MS};
    SELECT pg_advisory_xact_lock(${LOCK});
    CREATE TABLE IF NOT EXISTS portlet_hub_schema (version integer PRIMARY KEY);
    DO $migrate$ BEGIN ${steps.join('')} END $migrate$`
}
