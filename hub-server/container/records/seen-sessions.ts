import { LRUCache } from 'lru-cache'
import type { Store } from '../../definitions/store.js'
import { atomicOf } from '../../support/atomic-store.js'
import { oncePer } from '../../support/collections.js'
import type { Records } from './records.js'

const MOST_SESSIONS = 100_000

/** The owner of each session record that this process has met, so that `eraseUser` finds it in a store that can't list. */
export const seenSessionsOf = oncePer(
  (_: Store) => new LRUCache<string, string>({ maxSize: MOST_SESSIONS, sizeCalculation: () => 1 }),
)

/** A wrapper may have taken `idsStartingWith` over from a store whose ids it changes, so only the package's own are trusted to list. */
export function noteSession(records: Records, session: { id: string; owner: string | undefined } | undefined): void {
  const { store, ownsStore } = records.storage
  if (session?.owner !== undefined && !ownsStore && !atomicOf(store))
    seenSessionsOf(store).set(records.id('session', session.id), session.owner)
}
