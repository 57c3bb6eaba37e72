import type { Commit } from '../../support/atomic-store.js'
import { applyChanges, type Changes, Groups, type OpenRecord } from './entries.js'
import type { FoundSession, SessionHolder } from './find-session.js'
import { noteSession } from './seen-sessions.js'
import { type Draft, needsCommit, type Plan, planSave, readHidden } from './session-plan.js'
import { HIDDEN, type Move, OWNER, readSession } from './stored-session.js'

const MOST_CONFLICTS = 20

/** Makes the session's commit, with whatever else belongs to it. `cookie` is what the browser will have been sent. */
export type Committer = (commit: Commit, cookie: string | null | undefined) => Promise<boolean>

const emptyDraft = (owner: string | undefined): Draft => ({ changes: new Map(), spent: new Map(), owner })

/** One request's view of the session, and the changes that it has yet to save. */
export class SessionRecord implements OpenRecord {
  entries: Map<string, string>
  /** Set when the response has started, after which no cookie can be sent. */
  isSealed = false
  /** Counts the times that the entries were dropped, so that a running handler can drop its changes too. */
  epoch = 0
  /** What the response does to the cookie so far: it sets an id, or removes the cookie for `null`. */
  cookie: string | null | undefined
  readonly #holder: SessionHolder
  readonly #sendId: (id: string | undefined) => void
  #found: FoundSession
  #draft: Draft
  #groups: Groups | undefined
  #lastSave: Promise<unknown> | undefined

  constructor(holder: SessionHolder, found: FoundSession, sendId: (id: string | undefined) => void) {
    this.#holder = holder
    this.#found = found
    this.#sendId = sendId
    this.#draft = emptyDraft(this.owner)
    this.entries = new Map(found.stored?.entries)
    const { stored } = found
    noteSession(holder.records, stored)
    if (stored && stored.id !== holder.cookieId && stored.owner === holder.userId) this.#setCookie(stored.id)
  }

  /** There is none until something needs a session. */
  get id(): string | undefined {
    return this.#found.stored?.id
  }

  get owner(): string | undefined {
    return this.#found.stored ? this.#found.stored.owner : this.#holder.userId
  }

  get isOvertaken(): boolean {
    return !!this.#found.isOvertaken
  }

  /** True if the host has logged the user in since the session was stored. */
  get needsNewId(): boolean {
    const { userId } = this.#holder
    return userId !== undefined && !!this.id && (this.owner !== userId || !!this.#found.hiddenId)
  }

  /** Gives the session a new id. What a visitor gathered follows them into a login; a user's goes with nobody. */
  async logIn(userId: string): Promise<void> {
    const draft = this.#draft
    if ((draft.owner ?? userId) !== userId) this.#dropEntries()
    draft.owner = userId
    draft.turnover ??= 'renew'
    const hidden = draft.turnover === 'renew' && (await readHidden(this.#holder, this.#found, userId))
    if (hidden) this.entries = applyChanges(new Map([...this.entries, ...hidden.entries]), draft.changes)
  }

  logOut(): void {
    this.#dropEntries()
    Object.assign(this.#draft, { owner: undefined, turnover: 'logout' })
  }

  invalidate(): void {
    this.#dropEntries()
    if (this.#draft.turnover !== 'logout') this.#draft.turnover = 'replace'
  }

  hasEntryStarting(start: string): boolean {
    for (const name of this.entries.keys()) if (name.startsWith(start)) return true
    return false
  }

  readGroup(group: string): Map<string, string> {
    if (this.#groups?.entries !== this.entries) this.#groups = new Groups(this.entries)
    return this.#groups.read(group)
  }

  change(changes: Changes): void {
    this.#apply(changes)
    for (const [name, text] of changes) this.#draft.changes.set(name, text)
  }

  /** Removes an entry, unless another request writes it anew first. */
  spend(name: string): void {
    const text = this.entries.get(name)
    if (text !== undefined) this.#draft.spent.set(name, text)
    this.entries.delete(name)
  }

  /** Takes over those entries of another session that this one lacks. */
  async absorb(id: string): Promise<void> {
    const entries = [...((await readSession(this.#holder.records, id))?.entries ?? [])]
    this.change(new Map(entries.filter(([name]) => name !== OWNER && name !== HIDDEN && !this.entries.has(name))))
  }

  /** Forgets all that has not been saved. */
  discard(): void {
    this.#draft = emptyDraft(this.owner)
    this.entries = new Map(this.#found.stored?.entries)
  }

  /** With a committer, there is a commit even if the session needs none. */
  save(committer?: Committer): Promise<unknown> | undefined {
    const draft = this.#draft
    if (!committer && !needsCommit(this.#holder, this.#found, draft)) return
    this.#draft = emptyDraft(draft.owner)
    return this.#inOrder(draft, committer)
  }

  /** Writes these changes at once, and no others. */
  async saveNow(changes: Changes): Promise<void> {
    const isSaved = await this.#inOrder({ ...emptyDraft(this.owner), changes })
    if (!isSaved) throw new Error('The session ended meanwhile, so nothing was stored')
    this.#apply(changes)
  }

  #apply(changes: Changes): void {
    if (changes.size) this.#groups = undefined
    applyChanges(this.entries, changes)
  }

  #dropEntries(): void {
    this.epoch++
    this.entries = new Map()
    this.#draft.changes.clear()
  }

  #inOrder(draft: Draft, committer: Committer = (commit) => this.#holder.records.commit(commit)): Promise<boolean> {
    const write = (): Promise<boolean> => this.#write(draft, committer)
    const done = this.#lastSave?.then(write, write) ?? write()
    this.#lastSave = done
    return done
  }

  /** Plans anew whenever another request has got in between. Resolves to false if that has ended the session. */
  async #write(wanted: Draft, committer: Committer): Promise<boolean> {
    let draft = wanted
    for (let conflicts = 0; conflicts < MOST_CONFLICTS; conflicts++) {
      const plan = await planSave(this.#holder, this.#found, draft)
      if (plan.cookie && this.isSealed)
        throw new Error("A session can't start once the response has: start it in head or an action")
      if (await committer(plan.commit, plan.cookie === undefined ? this.cookie : plan.cookie)) {
        this.#adopt(plan, draft)
        return draft === wanted
      }
      draft = await this.#catchUp(draft)
    }
    throw new Error(`The session could not be saved: other requests changed it first, ${MOST_CONFLICTS} times in a row`)
  }

  /** Reads the session again, and gives what is left to do. */
  async #catchUp(draft: Draft): Promise<Draft> {
    const { stored: before, hiddenId } = this.#found
    // Two requests may both have seen that the host has logged another user in. The first one's new session stands.
    const isSameLogin = (move: Move): boolean => draft.turnover === 'renew' && move.user === draft.owner
    const stored =
      before && (await readSession(this.#holder.records, before.id, (move) => !!move.isCarried || isSameLogin(move)))
    this.#found = { stored, hiddenId: stored ? stored.entries.get(HIDDEN) : hiddenId }
    if (!before || stored?.id === before.id) return draft
    if (!stored) return draft.turnover ? draft : emptyDraft(draft.owner)
    // Only its owner learns the new id, and needs no other.
    if (stored.owner !== draft.owner) return draft
    this.#setCookie(stored.id)
    if (draft.turnover === 'renew') draft.turnover = undefined
    return draft
  }

  #adopt({ stored, cookie }: Plan, draft: Draft): void {
    noteSession(this.#holder.records, stored)
    this.#found = {
      stored,
      hiddenId: stored ? stored.entries.get(HIDDEN) : draft.turnover === 'logout' ? undefined : this.#found.hiddenId,
    }
    if (cookie !== undefined) this.#setCookie(cookie)
  }

  #setCookie(id: string | null): void {
    if (this.isSealed || id === this.cookie) return
    this.cookie = id
    this.#sendId(id ?? undefined)
  }
}
