import type { Entries } from '../../support/atomic-store.js'
import { applyChanges, type Changes, Groups, type OpenRecord } from './entries.js'
import type { Records } from './records.js'

const NO_ENTRIES: Entries = new Map()

/** A page's record or a user's, which has no end. */
export class LastingRecord implements OpenRecord {
  readonly id: string
  entries: Entries
  readonly #records: Records
  #groups: Groups | undefined

  constructor(records: Records, id: string, entries = NO_ENTRIES) {
    this.#records = records
    this.id = id
    this.entries = entries
  }

  readGroup(group: string): Map<string, string> {
    if (this.#groups?.entries !== this.entries) this.#groups = new Groups(this.entries)
    return this.#groups.read(group)
  }

  async saveNow(changes: Changes): Promise<void> {
    if (!changes.size) return
    await this.#records.commit({ write: [{ id: this.id, changes }] })
    this.noteSaved(changes)
  }

  /** For changes that are part of a larger commit. */
  noteSaved(changes: Changes): void {
    if (changes.size) this.entries = applyChanges(new Map(this.entries), changes)
  }
}
