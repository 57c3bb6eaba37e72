import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import type { Limits } from '../../definitions/limits.js'
import type { Store, StoredRecord } from '../../definitions/store.js'
import type { Observer } from '../../definitions/telemetry.js'
import {
  type AtomicStore,
  atomicOf,
  type Commit,
  type Entries,
  type Expectation,
  joinCommits,
  meets,
  type NewRecord,
} from '../../support/atomic-store.js'
import { inTime } from '../../support/awaitable.js'
import { oncePer } from '../../support/collections.js'
import { HttpError } from '../../support/http-error.js'
import { LocalStore } from './local-store.js'
import { LocalTable } from './local-table.js'

/** The store has failed, and `onError` has been told why. */
export class StoreError extends HttpError {
  constructor(cause: unknown) {
    super(503, "The portal's database is unavailable. Try again shortly.", { cause, headers: { 'retry-after': '5' } })
  }
}

/** A commit came after the end of its action's turn. */
export class LapsedError extends HttpError {
  constructor() {
    super(
      500,
      'The action was held up until its turn had lapsed, so the portal has not kept its changes. Check the result before sending it again.',
      { code: 'unsure' },
    )
  }
}

export interface Storage {
  store: Store
  /** True for the default store, which no other process can see. */
  ownsStore: boolean
  limits: Limits
  observer: Observer | undefined
}

/** Portals that share a store in one process share its turns and receipts too. */
const tableOf = oncePer((_: Store) => new LocalTable())

/** The limit is on each single call, so that one which never ends holds up no later commit. */
const withTimeLimit = oncePer(
  ({ store, limits }: Storage): Store => ({
    read: async (...args) => inTime("The store's read", limits, store.read(...args)),
    write: async (...args) => inTime("The store's write", limits, store.write(...args)),
    delete: async (...args) => inTime("The store's delete", limits, store.delete(...args)),
  }),
)

/** One request's way to the store. Every call has a time limit, and every failure is reported and is a `StoreError`. */
export class Records {
  readonly storage: Storage
  readonly scope: string
  /** Tells `onError`, with the request. */
  readonly report: (error: unknown) => void
  /** Holds the turns and receipts, unless the store does. */
  readonly table: LocalTable | undefined
  /** The turn and the claim that the request holds. No commit is made without them. */
  leases: readonly Expectation[] = []
  readonly #store: AtomicStore
  readonly #exchange: { typed?: PortletParameters }

  /** `exchange` has what the user typed, which no span may show. */
  constructor(
    storage: Storage,
    scope: string,
    report: (error: unknown) => void,
    exchange: { typed?: PortletParameters } = {},
  ) {
    const { store } = storage
    const atomic = atomicOf(store)
    this.storage = storage
    this.report = report
    this.#exchange = exchange
    this.scope = scope
    this.table = atomic ? undefined : tableOf(store)
    this.#store = atomic ?? new LocalStore(storage.ownsStore ? store : withTimeLimit(storage), tableOf(store))
  }

  /** Differs from one process to the next if the receipts end with theirs. */
  get memoryId(): string {
    return this.table?.memoryId ?? this.#store.memoryId ?? 'database'
  }

  /** The id of a record in the request's scope. Ids are stored data: see docs/formats.md before changing one. */
  id(...parts: string[]): string {
    return JSON.stringify(this.scope ? [...parts, this.scope] : parts)
  }

  read(ids: readonly string[]): Promise<(StoredRecord | undefined)[]> {
    return this.#call('read', () => this.#store.read(ids))
  }

  take(records: readonly NewRecord[]): Promise<Entries[]> {
    return this.#call('take', () => this.#store.take(records))
  }

  /** Resolves to false if one of the commit's own expectations fails. Throws a `LapsedError` if a lease has gone. */
  async commit(commit: Commit, leases = this.leases): Promise<boolean> {
    if (!commit.write?.length && !commit.remove?.length) return true
    if (await this.#call('commit', () => this.#store.commit(joinCommits(commit, { expect: leases })))) return true
    const found = leases.length ? await this.read(leases.map(({ id }) => id)) : []
    if (leases.every((lease, index) => meets(found[index]?.entries, lease))) return false
    throw new LapsedError()
  }

  async #call<T>(operation: string, call: () => Promise<T>): Promise<T> {
    const { limits, observer } = this.storage
    const limited = this.table ? call : () => inTime('The store', limits, call()) as Promise<T>
    try {
      return await (observer ? observer.store({ operation, typed: this.#exchange.typed }, limited) : limited())
    } catch (cause) {
      this.report(cause)
      throw new StoreError(cause)
    }
  }
}
