import type { Limits } from '../../definitions/limits.js'
import type { Store, StoredRecord } from '../../definitions/store.js'
import { randomId } from '../../support/text.js'
import { applyChanges, type Changes } from './entries.js'

interface Storage {
  store: Store
  limits: Limits
}

/** The entry that says whose session it is. A visitor's has none. */
const OWNER = 'user'

export const sessionRecordId = (id: string): string => JSON.stringify(['session', id])

/** One request's view of the session, and the changes that it has yet to save. */
export class SessionRecord {
  /** The id that the browser holds or is being sent. There is none until something needs a session. */
  id: string | undefined
  entries: Map<string, string>
  /** Set when the response has started, after which no cookie can be sent. */
  isSealed = false
  /** Counts the times that the entries were dropped, so that a running handler can drop its copy too. */
  epoch = 0
  readonly #runtime: Storage
  readonly #sendId: (id: string | undefined) => void
  #owner: string | undefined
  #changes: Changes = new Map()
  #endedId: string | undefined
  #needsWrite = false
  #lastSave: Promise<unknown> | undefined

  constructor(
    runtime: Storage,
    found: { id: string; record: StoredRecord } | undefined,
    userId: string | undefined,
    sendId: (id: string | undefined) => void,
  ) {
    this.#runtime = runtime
    this.#sendId = sendId
    this.id = found?.id
    this.entries = new Map(found?.record.entries)
    const owner = this.entries.get(OWNER)
    this.#owner = owner === undefined ? undefined : JSON.parse(owner)
    if (this.#owner !== userId) this.changeUser(userId)
    else if (found) {
      // Each use moves the end on. To spare the store a write for every request, it moves in steps.
      const { sessionIdleMs } = runtime.limits
      this.#needsWrite = (found.record.expires ?? 0) - Date.now() < sessionIdleMs - Math.min(sessionIdleMs / 10, 60_000)
    }
  }

  /** Gives the session a new id. What a visitor gathered follows them into a login; a user's goes with nobody. */
  changeUser(userId: string | undefined): void {
    const hadSession = this.id !== undefined
    if (this.#owner === undefined || this.#owner === userId) this.#giveUpId()
    else this.invalidate()
    this.#owner = userId
    this.#needsWrite = hadSession && userId !== undefined
  }

  invalidate(): void {
    this.epoch++
    this.entries = new Map()
    this.#giveUpId()
  }

  /** The next save deletes the stored record, and writes the entries under a new id. */
  #giveUpId(): void {
    this.#endedId ??= this.id
    this.id = undefined
    this.#changes = new Map(this.entries)
    this.#needsWrite = false
  }

  change(changes: Changes): void {
    applyChanges(this.entries, changes)
    for (const [name, text] of changes) this.#changes.set(name, text)
  }

  /** Writes by name, so that other requests' changes to other names stay. */
  save(): Promise<unknown> | undefined {
    if (!this.#changes.size && !this.#endedId && !this.#needsWrite) return
    const changes = this.#changes
    this.#changes = new Map()
    return this.#inTurn(changes)
  }

  /** Writes these changes at once, and no others. */
  async saveNow(changes: Changes): Promise<void> {
    if (!(await this.#inTurn(changes))) throw new Error('The session ended meanwhile, so nothing was stored')
    applyChanges(this.entries, changes)
  }

  #inTurn(changes: Changes): Promise<boolean> {
    const write = (): Promise<boolean> => this.#write(changes)
    const done = this.#lastSave?.then(write, write) ?? write()
    this.#lastSave = done
    return done
  }

  async #write(changes: Changes): Promise<boolean> {
    const { store, limits } = this.#runtime
    const expires = Math.min(Date.now() + limits.sessionIdleMs, Number.MAX_SAFE_INTEGER)
    const isWanted = this.#needsWrite || [...changes.values()].some((text) => text !== null)
    const endedId = this.#endedId
    this.#needsWrite = false
    this.#endedId = undefined
    let isWritten = true
    if (this.id) {
      isWritten = await store.write(sessionRecordId(this.id), changes, { expires, existingOnly: true })
    } else if (isWanted) {
      if (this.isSealed) throw new Error("A session can't start once the response has: start it in head or an action")
      const id = randomId()
      const owner = this.#owner === undefined ? null : JSON.stringify(this.#owner)
      await store.write(sessionRecordId(id), new Map([...changes, [OWNER, owner]]), { expires })
      this.id = id
      this.#sendId(id)
    } else if (endedId && !this.isSealed) this.#sendId(undefined)
    if (endedId) await store.delete(sessionRecordId(endedId))
    return isWritten
  }
}
