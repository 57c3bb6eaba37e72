import type { Store, StoredRecord } from '../../definitions/store.js'
import { type AtomicStore, type Commit, type Entries, meets, type NewRecord } from '../../support/atomic-store.js'
import { belongsInTable, isLease, type LocalTable } from './local-table.js'

/**
 * Gives any `Store` turns and receipts that hold inside this process. Everything else goes through the store's own
 * three methods, one record at a time, so a commit that fails may have been made in part. It can be made again.
 */
export class LocalStore implements AtomicStore {
  readonly #store: Store
  readonly #table: LocalTable

  constructor(store: Store, table: LocalTable) {
    this.#store = store
    this.#table = table
  }

  async read(ids: readonly string[]): Promise<(StoredRecord | undefined)[]> {
    const storedIds = ids.filter((id) => !belongsInTable(id))
    const stored = storedIds.length ? await this.#store.read(storedIds) : []
    let next = 0
    return ids.map((id) => (belongsInTable(id) ? this.#table.read(id) : stored[next++]))
  }

  async take(records: readonly NewRecord[]): Promise<Entries[]> {
    return records.map(({ id, entries, expires }) => {
      const found = this.#table.read(id)
      if (!found) this.#table.write({ id, changes: entries, expires })
      return found?.entries ?? entries
    })
  }

  async commit(commit: Commit): Promise<boolean> {
    const contested = commit.expect?.filter(({ id }) => !isLease(id)) ?? []
    const places = contested.map(({ id }) => this.#table.commits.enter(id))
    try {
      for (const { reached } of places) if (reached) await reached
      return await this.#apply(commit)
    } finally {
      for (const { leave } of places) leave()
    }
  }

  async #apply({ expect = [], write = [], remove = [] }: Commit): Promise<boolean> {
    // `existingOnly` checks the first write's record in the same step, which holds across servers too.
    const mustExist = expect.find(
      ({ id, entries }) => id === write[0]?.id && entries !== 'missing' && !belongsInTable(id),
    )
    const compared = expect.filter((each) => each !== mustExist || each.entries !== 'any')
    const found = await this.read(compared.map(({ id }) => id))
    if (!compared.every((expected, index) => meets(found[index]?.entries, expected))) return false

    for (const { id, changes, expires } of write) {
      if (belongsInTable(id)) continue
      if (id !== mustExist?.id) await this.#store.write(id, changes, expires === undefined ? undefined : { expires })
      else if (!(await this.#store.write(id, changes, { expires, existingOnly: true }))) return false
    }
    for (const id of remove) if (!belongsInTable(id)) await this.#store.delete(id)
    // Last, so that no receipt confirms what the store has refused.
    for (const each of write) if (belongsInTable(each.id)) this.#table.write(each)
    for (const id of remove) this.#table.remove(id)
    return true
  }
}
