import type { Store } from '../definitions/store.js'

export type Entries = ReadonlyMap<string, string>

/** What a record must be like: alive with just these entries, alive with any, or missing. */
export interface Expectation {
  id: string
  entries: Entries | 'any' | 'missing'
}

/** The arguments of one `Store.write`. */
export interface Write {
  id: string
  changes: ReadonlyMap<string, string | null>
  expires?: number
}

/** Changes to several records. No record is written or removed twice. */
export interface Commit {
  expect?: readonly Expectation[]
  write?: readonly Write[]
  remove?: readonly string[]
}

export interface NewRecord {
  id: string
  entries: Entries
  expires: number
}

/** What turns and receipts need of a store. It is no part of the public `Store`. */
export interface AtomicStore {
  read: Store['read']
  /** Creates those of the records that are missing or expired, in one step. Resolves to the entries that each has now. */
  take(records: readonly NewRecord[]): Promise<Entries[]>
  /** Makes all the changes if every expectation holds, and otherwise none. Resolves to whether it did. */
  commit(commit: Commit): Promise<boolean>
  /** Set if the records end with this process. It differs from one process to the next. */
  readonly memoryId?: string
}

/** Registered, because the store and the portal may come from different copies of this package. */
const ATOMIC = Symbol.for('portlet-hub.atomic-store.1')

type Extended = Store & { [ATOMIC]?: { plain: Store; atomic: AtomicStore } }

export const withAtomic = (plain: Store, atomic: AtomicStore): Extended => ({ ...plain, [ATOMIC]: { plain, atomic } })

/** Gives nothing for a wrapper that has a method of its own, since the atomic calls would go around that method. */
export function atomicOf(store: Extended): AtomicStore | undefined {
  const { plain, atomic } = store[ATOMIC] ?? {}
  if (store.read === plain?.read && store.write === plain.write && store.delete === plain.delete) return atomic
}

export function meets(found: Entries | undefined, { entries }: Expectation): boolean {
  if (entries === 'missing' || !found) return entries === 'missing' && !found
  return (
    entries === 'any' || (entries.size === found.size && [...entries].every(([name, text]) => found.get(name) === text))
  )
}

export function joinCommits(...commits: Commit[]): Commit {
  const joined = { expect: [] as Expectation[], write: [] as Write[], remove: [] as string[] }
  for (const { expect, write, remove } of commits) {
    for (const each of expect ?? []) joined.expect.push(each)
    for (const each of write ?? []) joined.write.push(each)
    for (const each of remove ?? []) joined.remove.push(each)
  }
  return joined
}
