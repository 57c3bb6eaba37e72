/** A set of named texts that is written atomically: one session, or one owner's preferences on one page. */
export interface StoredRecord {
  entries: ReadonlyMap<string, string>
  /** When the record ends, in milliseconds since 1970. Without it the record lasts for good. */
  expires?: number
}

export interface StoreWriteOptions {
  /** Sets the record's end. Without it, the end stays as it is. */
  expires?: number
  /** Do nothing if the record is missing or expired, so that a slow request can't revive an ended session. */
  existingOnly?: boolean
}

/**
 * Where a portal keeps preferences and sessions. Ids, names and texts are well-formed Unicode without NUL, of any
 * length, and mean nothing to the store.
 */
export interface Store {
  /** The record for each id, in order: `undefined` for one that is missing or expired. Each is one consistent view. */
  read(ids: readonly string[]): Promise<(StoredRecord | undefined)[]>
  /**
   * Sets the named entries, removes those that are `null`, and leaves the others alone. All or nothing, and durable
   * when it resolves. A missing or expired record starts empty. Resolves to whether it wrote.
   */
  write(id: string, changes: ReadonlyMap<string, string | null>, options?: StoreWriteOptions): Promise<boolean>
  delete(id: string): Promise<void>
  /** Lets `eraseUser` find every record of a user. It may give expired ones too. */
  idsStartingWith?(prefix: string): Promise<string[]>
}
