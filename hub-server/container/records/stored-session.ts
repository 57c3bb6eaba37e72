import type { StoredRecord } from '../../definitions/store.js'
import type { Entries, Write } from '../../support/atomic-store.js'
import type { Records } from './records.js'

/** The entry that says whose session it is. A visitor's has none. */
export const OWNER = 'user'
/** The entry with the id of a user's session that this one has replaced in the browser's cookie. */
export const HIDDEN = 'hidden'

const MOST_MOVES = 10

export interface StoredSession extends StoredRecord {
  id: string
  owner: string | undefined
}

/** A note that a session has got a new id, or has just begun. Requests that were under way go by it. */
export interface Move {
  to: string
  at: number
  /** The owners before and after. */
  from?: string
  user?: string
  /** The `browserId` of the request that began the session. */
  browser?: string
  /** True if the entries went along. */
  isCarried?: boolean
}

export function toSession(id: string, record: StoredRecord | undefined): StoredSession | undefined {
  if (!record) return
  const owner = record.entries.get(OWNER)
  return { id, entries: record.entries, expires: record.expires, owner: owner && JSON.parse(owner) }
}

export function toMove(entries: Entries | undefined): Move | undefined {
  const text = entries?.get('move')
  return text ? JSON.parse(text) : undefined
}

export const writeMove = (id: string, move: Move, expires: number): Write => ({
  id,
  changes: new Map([['move', JSON.stringify(move)]]),
  expires,
})

/** The ids of a session's record, and of the note that it leaves when it moves. */
export const idsOfSession = (records: Records, id: string): string[] => [
  records.id('session', id),
  records.id('moved', id),
]

/** Reads a session where it is now, through those moves that `follows` agrees to. */
export async function readSession(
  records: Records,
  id: string,
  follows = (move: Move): boolean => !!move.isCarried,
): Promise<StoredSession | undefined> {
  for (let count = 0, next = id; count < MOST_MOVES; count++) {
    const [record, note] = await records.read(idsOfSession(records, next))
    const move = toMove(note?.entries)
    if (record || !move || !follows(move)) return toSession(next, record)
    next = move.to
  }
}
