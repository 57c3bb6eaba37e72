const BATCH = 200
// Far fewer writes than a batch holds, so that records are removed faster than they can be made.
const EVERY_WRITES = 50
const EVERY_MS = 60_000

/**
 * Gives a function to call after each write, which now and then removes one batch of expired records.
 * `removeExpired` resolves to how many it removed.
 */
export function cleanUpAfterWrites(removeExpired: (limit: number) => number | Promise<number>): () => Promise<void> {
  let writes = 0
  let due = 0
  return async () => {
    if (++writes < EVERY_WRITES && Date.now() < due) return
    writes = 0
    due = Date.now() + EVERY_MS
    try {
      if ((await removeExpired(BATCH)) === BATCH) due = 0
    } catch {
      // The write has been committed and must not look failed. A later one cleans up instead.
    }
  }
}
