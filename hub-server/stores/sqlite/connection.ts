/**
 * What the store needs of a synchronous SQLite connection. Those of `libsql`, `better-sqlite3` and `node:sqlite` fit.
 *
 * @example
 * const database: SqliteDatabase = new Database('portal.db')
 */
export interface SqliteDatabase {
  exec(sql: string): unknown
  prepare(sql: string): {
    run(...parameters: (string | number)[]): unknown
    all(...parameters: (string | number)[]): unknown[]
  }
}

const LOCK_WAIT_MS = 5000

/** Takes the write lock first: SQLite can't wait for it once a transaction has read. */
export function transaction<T>(database: SqliteDatabase, work: () => T): T {
  // Outside the `try`, since failing here may mean that the application has a transaction open, which isn't ours to end.
  database.exec('BEGIN IMMEDIATE')
  try {
    const result = work()
    database.exec('COMMIT')
    return result
  } catch (error) {
    try {
      database.exec('ROLLBACK')
    } catch {
      // After some errors, such as a full disk, SQLite has rolled back by itself.
    }
    throw error
  }
}

/**
 * Takes the read lock through `exec`. libsql doesn't reset a prepared statement that met a lock, and the connection
 * would then hold on to every later read lock and shut other processes out.
 */
export function snapshot<T>(database: SqliteDatabase, work: () => T): T {
  database.exec('SAVEPOINT portlet_hub_read')
  try {
    database.exec('SELECT 1 FROM sqlite_master LIMIT 0')
    return work()
  } finally {
    database.exec('RELEASE portlet_hub_read')
  }
}

/** Waits for another connection's lock. Unlike `busy_timeout`, this leaves the event loop and the settings alone. */
export async function whenUnlocked<T>(work: () => T): Promise<T> {
  const deadline = performance.now() + LOCK_WAIT_MS
  for (;;) {
    try {
      return work()
    } catch (error) {
      if (!isLocked(error)) throw error
      if (performance.now() >= deadline) {
        throw new Error(`The SQLite database stayed locked for ${LOCK_WAIT_MS / 1000} seconds.`, { cause: error })
      }
    }
    await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * 10))
  }
}

// The drivers disagree on error codes, but all pass on SQLite's own text.
function isLocked(error: unknown): boolean {
  return error instanceof Error && error.message.includes('database is locked')
}

export const isInMemory = (database: SqliteDatabase): boolean =>
  !(database.prepare('PRAGMA database_list').all() as { file: string }[])[0]?.file

export const isInWalMode = (database: SqliteDatabase): boolean =>
  snapshot(
    database,
    () => (database.prepare('PRAGMA journal_mode').all() as { journal_mode: string }[])[0]?.journal_mode === 'wal',
  )
