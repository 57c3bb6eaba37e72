import type { StoredRecord, StoreWriteOptions } from '../../definitions/store.js'
import { type Commit, type Entries, meets, type NewRecord, type Write } from '../../support/atomic-store.js'
import { isInWalMode, type SqliteDatabase, snapshot, transaction } from './connection.js'

interface RecordRow {
  key: number | bigint
  expires: number | null
}

interface EntryRow {
  place: number | bigint
  expires: number | null
  name: string | null
  text: string
}

/** A request reads no more records than this at once. */
const IDS_PER_STATEMENT = 8

export interface SqliteRecords {
  read(ids: readonly string[]): (StoredRecord | undefined)[]
  idsStartingWith(prefix: string): string[]
  write(id: string, changes: ReadonlyMap<string, string | null>, options: StoreWriteOptions): boolean
  delete(id: string): void
  take(records: readonly NewRecord[]): Entries[]
  commit(commit: Commit): boolean
  removeExpired(limit: number): number
}

/** The store's statements, on tables that exist. Only strings and numbers are bound: others can abort libsql. */
export function sqliteRecords(database: SqliteDatabase): SqliteRecords {
  const selectEntries = Array.from({ length: IDS_PER_STATEMENT }, (_, last) =>
    database.prepare(`
      WITH wanted (place, id) AS (VALUES ${Array.from({ length: last + 1 }, (_, place) => `(${place}, ?)`)})
      SELECT place, expires, name, text FROM wanted CROSS JOIN portlet_hub_records USING (id)
      LEFT JOIN portlet_hub_entries ON record = key WHERE expires IS NULL OR expires > ?`),
  )
  const selectIds = database.prepare('SELECT id FROM portlet_hub_records WHERE id >= ? AND id < ?')
  const meetsLocks = !isInWalMode(database)
  const selectRecord = database.prepare('SELECT key, expires FROM portlet_hub_records WHERE id = ?')
  const selectExpired = database.prepare('SELECT key FROM portlet_hub_records WHERE expires <= ? LIMIT ?')
  const insertRecord = database.prepare('INSERT INTO portlet_hub_records (id) VALUES (?) RETURNING key')
  const setExpires = database.prepare('UPDATE portlet_hub_records SET expires = ? WHERE key = ?')
  const setEntry = database.prepare('INSERT OR REPLACE INTO portlet_hub_entries (record, name, text) VALUES (?, ?, ?)')
  const deleteEntry = database.prepare('DELETE FROM portlet_hub_entries WHERE record = ? AND name = ?')
  const deleteEntries = database.prepare('DELETE FROM portlet_hub_entries WHERE record = ?')
  const deleteRecord = database.prepare('DELETE FROM portlet_hub_records WHERE key = ?')

  // No cascade, since whether foreign keys are enforced is a setting of the application's connection.
  function remove({ key }: RecordRow): void {
    deleteEntries.run(Number(key))
    deleteRecord.run(Number(key))
  }

  function open(id: string, existingOnly = false): RecordRow | undefined {
    const [found] = selectRecord.all(id) as RecordRow[]
    if (found && (found.expires === null || found.expires > Date.now())) return found
    if (existingOnly) return undefined
    if (found) remove(found)
    return insertRecord.all(id)[0] as RecordRow
  }

  function readSome(ids: readonly string[]): (StoredRecord | undefined)[] {
    const records: ({ entries: Map<string, string>; expires?: number } | undefined)[] = ids.map(() => undefined)
    for (const { place, expires, name, text } of (selectEntries[ids.length - 1]?.all(...ids, Date.now()) ??
      []) as EntryRow[]) {
      const at = Number(place)
      records[at] ??= expires === null ? { entries: new Map() } : { entries: new Map(), expires }
      if (name !== null) records[at].entries.set(name, text)
    }
    return records
  }

  const read = (id: string): StoredRecord | undefined => readSome([id])[0]

  /** One statement is one view by itself, and in WAL mode no writer keeps it waiting. */
  function readAll(ids: readonly string[]): (StoredRecord | undefined)[] {
    const isFew = ids.length <= IDS_PER_STATEMENT
    return isFew && !meetsLocks ? readSome(ids) : snapshot(database, () => (isFew ? readSome(ids) : ids.map(read)))
  }

  function write({ id, changes, expires }: Write, existingOnly?: boolean): boolean {
    const record = open(id, existingOnly)
    if (!record) return false
    const key = Number(record.key)
    if (expires !== undefined) setExpires.run(expires, key)
    for (const [name, text] of changes) {
      if (text === null) deleteEntry.run(key, name)
      else setEntry.run(key, name, text)
    }
    return true
  }

  function take({ id, entries, expires }: NewRecord): Entries {
    const found = read(id)
    if (!found) write({ id, changes: entries, expires })
    return found?.entries ?? entries
  }

  const removeById = (id: string): void => (selectRecord.all(id) as RecordRow[]).forEach(remove)

  return {
    read: readAll,
    idsStartingWith: (prefix) => (selectIds.all(prefix, `${prefix}\u{10FFFF}`) as { id: string }[]).map(({ id }) => id),
    write: (id, changes, { expires, existingOnly }) =>
      transaction(database, () => write({ id, changes, expires }, existingOnly)),
    delete: (id) => transaction(database, () => removeById(id)),
    take: (records) => transaction(database, () => records.map(take)),

    commit: (commit) =>
      transaction(database, () => {
        if (commit.expect?.some((expected) => !meets(read(expected.id)?.entries, expected))) return false
        for (const each of commit.write ?? []) write(each)
        commit.remove?.forEach(removeById)
        return true
      }),

    removeExpired: (limit) =>
      transaction(database, () => {
        const expired = selectExpired.all(Date.now(), limit) as RecordRow[]
        expired.forEach(remove)
        return expired.length
      }),
  }
}
