import { LRUCache } from 'lru-cache'
import type { Store, StoredRecord } from '../../definitions/store.js'
import { assertExpires } from '../shared/expires.js'
import { type Expiring, ExpiryQueue } from './expiry-queue.js'

// Estimates of what the engine spends beside the characters, so that many tiny records are bounded too.
const RECORD_BYTES = 400
const ENTRY_BYTES = 80
const EXPIRED_PER_WRITE = 8
const QUIET_MS = 60_000
const ADVICE = 'Give createPortal a store: sqliteStore or postgresStore.'

interface Slot extends Expiring {
  readonly id: string
  /** Never changed, only replaced, so that `read` can hand it out without a copy. */
  readonly record: StoredRecord
  readonly bytes: number
}

/**
 * The default store, which forgets everything when the process ends. It makes room by dropping expired records, then
 * the least recently used expiring ones. A lasting record is never dropped. `onEvict` hears of a live record's end,
 * once a minute at most.
 */
export function memoryStore(maxBytes = 64 * 1024 * 1024, onEvict?: (error: Error) => void): Store {
  const lasting = new Map<string, Slot>()
  const expiring = new LRUCache<string, Slot>({ maxSize: maxBytes, sizeCalculation: (slot) => slot.bytes })
  const queue = new ExpiryQueue<Slot>()
  let lastingBytes = 0
  let quietUntil = 0

  function find(id: string, now: number): Slot | undefined {
    const slot = lasting.get(id) ?? expiring.get(id)
    return slot && slot.expires > now ? slot : undefined
  }

  function remove(id: string): void {
    lastingBytes -= lasting.get(id)?.bytes ?? 0
    lasting.delete(id)
    const slot = expiring.peek(id)
    if (slot) queue.remove(slot)
    expiring.delete(id)
  }

  function add(slot: Slot): void {
    if (slot.record.expires === undefined) {
      lasting.set(slot.id, slot)
      lastingBytes += slot.bytes
    } else {
      expiring.set(slot.id, slot)
      queue.add(slot)
    }
  }

  function dropExpired(now: number): boolean {
    const first = queue.first
    if (!first || first.expires > now) return false
    remove(first.id)
    return true
  }

  function makeRoom(bytes: number, now: number): void {
    let dropped = 0
    while (dropped < EXPIRED_PER_WRITE && dropExpired(now)) dropped++
    while (lastingBytes + expiring.calculatedSize + bytes > maxBytes) {
      if (dropExpired(now)) continue
      const oldest = expiring.pop()
      if (!oldest) return
      queue.remove(oldest)
      if (now < quietUntil) continue
      quietUntil = now + QUIET_MS
      onEvict?.(new Error(`The memory store is full at ${maxBytes} bytes, so it is ending live sessions. ${ADVICE}`))
    }
  }

  return {
    async read(ids) {
      const now = Date.now()
      return ids.map((id) => find(id, now)?.record)
    },

    async write(id, changes, options = {}) {
      assertExpires(options.expires)
      const now = Date.now()
      const old = find(id, now)
      if (!old && options.existingOnly) return false
      const slot = changed(old ?? emptySlot(id), changes, options.expires)
      const kept = slot.record.expires === undefined ? slot.record.entries.size > 0 : slot.expires > now
      if (kept && lastingBytes - (lasting.get(id)?.bytes ?? 0) + slot.bytes > maxBytes) {
        throw new Error(
          `The memory store is full: this write would pass its ${maxBytes} bytes, and it never drops preferences. ${ADVICE}`,
        )
      }
      remove(id)
      if (kept) {
        makeRoom(slot.bytes, now)
        add(slot)
      }
      return true
    },

    async delete(id) {
      remove(id)
    },

    idsStartingWith: async (prefix) => [...lasting.keys(), ...expiring.keys()].filter((id) => id.startsWith(prefix)),
  }
}

function emptySlot(id: string): Slot {
  return { id, record: { entries: new Map() }, bytes: RECORD_BYTES + 2 * id.length, expires: Infinity, position: 0 }
}

function changed(old: Slot, changes: ReadonlyMap<string, string | null>, expires = old.record.expires): Slot {
  let { bytes } = old
  let { entries } = old.record
  if (changes.size > 0) {
    const copy = new Map(entries)
    for (const [name, text] of changes) {
      bytes += entryBytes(name, text) - entryBytes(name, copy.get(name) ?? null)
      if (text === null) copy.delete(name)
      else copy.set(name, text)
    }
    entries = copy
  }
  const record = expires === undefined ? { entries } : { entries, expires }
  return { id: old.id, record, bytes, expires: expires ?? Infinity, position: 0 }
}

function entryBytes(name: string, text: string | null): number {
  return text === null ? 0 : ENTRY_BYTES + 2 * (name.length + text.length)
}
