import type { Store } from '../../definitions/store.js'
import { withAtomic } from '../../support/atomic-store.js'
import { randomId } from '../../support/text.js'
import { cleanUpAfterWrites } from '../shared/clean-up.js'
import { assertExpires } from '../shared/expires.js'
import { isInMemory, type SqliteDatabase, snapshot, whenUnlocked } from './connection.js'
import { type SqliteRecords, sqliteRecords } from './records.js'
import { migrate } from './schema.js'

export type { SqliteDatabase }

/**
 * Keeps preferences and sessions in SQLite, in tables whose names start with `portlet_hub_`. It creates them on first
 * use. The connection stays yours: the store neither closes it nor changes its settings.
 *
 * @example
 * import Database from 'libsql'
 * import { sqliteStore } from 'portlet-hub/sqlite'
 *
 * const database = new Database('portal.db')
 * database.exec('PRAGMA journal_mode = WAL')
 * const portal = createPortal({ pages, store: sqliteStore(database) })
 */
export function sqliteStore(database: SqliteDatabase): Store {
  if (typeof database?.prepare !== 'function' || typeof database.exec !== 'function') {
    throw new TypeError(
      "sqliteStore takes an open connection of libsql, better-sqlite3 or node:sqlite, such as new Database('portal.db').",
    )
  }

  let prepared: SqliteRecords | undefined
  let memoryId: string | undefined
  function records(): SqliteRecords {
    if (!prepared) {
      migrate(database)
      memoryId = isInMemory(database) ? randomId() : undefined
      prepared = sqliteRecords(database)
    }
    return prepared
  }
  const cleanUp = cleanUpAfterWrites((limit) => records().removeExpired(limit))

  const plain: Store = {
    read: (ids) => whenUnlocked(() => records().read(ids)),

    async write(id, changes, options = {}) {
      assertExpires(options.expires)
      // The caller may reuse its map while this waits for a lock.
      const copy = new Map(changes)
      const wrote = await whenUnlocked(() => records().write(id, copy, options))
      await cleanUp()
      return wrote
    },

    delete: (id) => whenUnlocked(() => records().delete(id)),

    idsStartingWith: (prefix) =>
      whenUnlocked(() => {
        const { idsStartingWith } = records()
        return snapshot(database, () => idsStartingWith(prefix))
      }),
  }

  return withAtomic(plain, {
    read: plain.read,
    take: (wanted) => whenUnlocked(() => records().take(wanted)),
    async commit(commit) {
      const isDone = await whenUnlocked(() => records().commit(commit))
      await cleanUp()
      return isDone
    },
    get memoryId() {
      return memoryId
    },
  })
}
