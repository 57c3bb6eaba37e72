import { LRUCache } from 'lru-cache'
import type { StoredRecord } from '../../definitions/store.js'
import type { Write } from '../../support/atomic-store.js'
import { KeyedQueue } from '../../support/keyed-queue.js'
import { randomId } from '../../support/text.js'
import { applyChanges } from './entries.js'

const MOST_BYTES = 16 * 1024 * 1024
/** An estimate for a record's own objects. */
const RECORD_BYTES = 600

interface Slot extends StoredRecord {
  writtenAt: number
}

function sizeOf({ entries }: Slot, id: string): number {
  let characters = id.length
  for (const text of entries.values()) characters += text.length
  return RECORD_BYTES + 2 * characters
}

export const isLease = (id: string): boolean => id.startsWith('["turn"') || id.startsWith('["claim"')

/** True for the records that order actions. They hold nothing that has to last. */
export const belongsInTable = (id: string): boolean =>
  isLease(id) || id.startsWith('["receipt"') || id.startsWith('["started"')

/** Turns and receipts in this process's memory, apart from the sessions, which they therefore never push out. */
export class LocalTable {
  readonly memoryId = randomId()
  /** Orders the commits that have expectations of one record. */
  readonly commits = new KeyedQueue()
  /** Records that were written until this time may have been dropped before their end. */
  forgottenUntil = Number.NEGATIVE_INFINITY
  /** These never lapse, since their holder can't die without them. */
  readonly #leases = new Map<string, StoredRecord>()
  readonly #others = new LRUCache<string, Slot>({
    maxSize: MOST_BYTES,
    sizeCalculation: sizeOf,
    dispose: ({ writtenAt }, _, reason) => {
      if (reason === 'evict') this.forgottenUntil = Math.max(this.forgottenUntil, writtenAt)
    },
  })

  read(id: string): StoredRecord | undefined {
    if (isLease(id)) return this.#leases.get(id)
    const slot = this.#others.peek(id)
    return slot && (slot.expires ?? Infinity) > Date.now() ? slot : undefined
  }

  write({ id, changes, expires }: Write): void {
    const slot = { entries: applyChanges(new Map(this.read(id)?.entries), changes), expires, writtenAt: Date.now() }
    if (isLease(id)) this.#leases.set(id, slot)
    else if (!this.#others.set(id, slot).has(id)) this.forgottenUntil = slot.writtenAt
  }

  remove(id: string): void {
    this.#leases.delete(id)
    this.#others.delete(id)
  }
}
