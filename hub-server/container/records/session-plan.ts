import { type Commit, joinCommits } from '../../support/atomic-store.js'
import { moment } from '../../support/moment.js'
import { randomId } from '../../support/text.js'
import { applyChanges, type Changes } from './entries.js'
import { type FoundSession, isOverlapping, type SessionHolder, startedIdOf } from './find-session.js'
import {
  HIDDEN,
  type Move,
  OWNER,
  readSession,
  type StoredSession,
  toMove,
  toSession,
  writeMove,
} from './stored-session.js'

/** Longer than any request waits for its turn. */
const STARTED_MS = 5 * 60_000

/** What a request wants of its session. */
export interface Draft {
  changes: Changes
  /** Entries to remove, unless they no longer have this text. */
  spent: Map<string, string>
  owner: string | undefined
  /** `renew` gives the entries a new id, `replace` starts again under one, and `logout` forgets a hidden session too. */
  turnover?: 'renew' | 'replace' | 'logout'
}

/** A commit that carries out a draft if the store is still as it was found, and the session after that. */
export interface Plan {
  commit: Commit
  stored: StoredSession | undefined
  /** The new value of the cookie, or `null` to remove it. */
  cookie?: string | null
}

const endOf = ({ records }: SessionHolder): number =>
  Math.min(Date.now() + records.storage.limits.sessionIdleMs, Number.MAX_SAFE_INTEGER)

const hasValues = (changes: Changes): boolean => [...changes.values()].some((text) => text !== null)

/** Writes by name, so that other requests' changes to other names stay. */
function planUpdate(holder: SessionHolder, stored: StoredSession, draft: Draft): Plan {
  const id = holder.records.id('session', stored.id)
  const spent = [...draft.spent].filter(([name, text]) => stored.entries.get(name) === text)
  const changes: Changes = new Map([...spent.map(([name]) => [name, null] as const), ...draft.changes])
  const expires = endOf(holder)
  return {
    commit: { expect: [{ id, entries: spent.length ? stored.entries : 'any' }], write: [{ id, changes, expires }] },
    stored: { ...stored, entries: applyChanges(new Map(stored.entries), changes), expires },
  }
}

function planNew(
  holder: SessionHolder,
  entries: Map<string, string>,
  owner?: string,
  hiddenId?: string,
): Plan & { cookie: string } {
  const id = randomId()
  const expires = endOf(holder)
  applyChanges(
    entries,
    new Map([
      [OWNER, JSON.stringify(owner) ?? null],
      [HIDDEN, hiddenId ?? null],
    ]),
  )
  return {
    commit: { write: [{ id: holder.records.id('session', id), changes: entries, expires }] },
    stored: toSession(id, { entries, expires }),
    cookie: id,
  }
}

/** Starts a session, or joins the one that an overlapping request of the same browser has just started. */
async function planStart(holder: SessionHolder, { hiddenId, startNote }: FoundSession, draft: Draft): Promise<Plan> {
  const plan = planNew(holder, applyChanges(new Map(), draft.changes), draft.owner, hiddenId)
  const noteId = startedIdOf(holder)
  if (!noteId) return plan
  const [note] = startNote ?? (await holder.records.read([noteId]))
  const rival = toMove(note?.entries)
  const joined = rival && isOverlapping(holder, rival) && (await readSession(holder.records, rival.to))
  if (joined && joined.owner === draft.owner) return { ...planUpdate(holder, joined, draft), cookie: joined.id }
  const move: Move = { to: plan.cookie, at: moment(), from: draft.owner, user: draft.owner, browser: holder.browserId }
  const noting: Commit = {
    expect: [{ id: noteId, entries: note?.entries ?? 'missing' }],
    write: [writeMove(noteId, move, move.at + STARTED_MS)],
  }
  return { ...plan, commit: joinCommits(plan.commit, noting) }
}

/** Removes a session's record, and leaves a note if it has an heir. Entries are carried only as they are now. */
function retire(
  holder: SessionHolder,
  old: StoredSession,
  heir: StoredSession | undefined,
  isCarried: boolean,
): Commit {
  const { records } = holder
  const id = records.id('session', old.id)
  const move = heir && { to: heir.id, at: moment(), from: old.owner, user: heir.owner, isCarried }
  return {
    expect: [{ id, entries: isCarried ? old.entries : 'any' }],
    write: move ? [writeMove(records.id('moved', old.id), move, endOf(holder))] : [],
    remove: [id],
  }
}

/** The user's own session, which was hidden while their requests had no login. */
export async function readHidden(
  { records }: SessionHolder,
  { hiddenId }: FoundSession,
  owner: string | undefined,
): Promise<StoredSession | undefined> {
  const hidden = hiddenId && owner !== undefined ? await readSession(records, hiddenId) : undefined
  return hidden?.owner === owner ? hidden : undefined
}

async function planTurnover(holder: SessionHolder, found: FoundSession, draft: Draft): Promise<Plan> {
  const { stored } = found
  const { owner, turnover, changes } = draft
  const isCarried = turnover === 'renew' && (stored?.owner ?? owner) === owner
  const hidden = turnover === 'renew' ? await readHidden(holder, found, owner) : undefined
  // Where both have a name, what the user had stays: the other value was written without sight of it.
  const entries = applyChanges(
    new Map([...((isCarried && stored?.entries) || []), ...(hidden?.entries ?? [])]),
    changes,
  )
  const hiddenId = owner === undefined && turnover !== 'logout' ? found.hiddenId : undefined
  const isLogin = owner !== undefined && owner !== stored?.owner
  const isWanted = entries.size > 0 || (stored && (isLogin || hiddenId))
  const isCleared = stored || (found.hiddenId && turnover === 'logout')
  const plan: Plan = isWanted
    ? planNew(holder, entries, owner, hiddenId)
    : { commit: {}, stored: undefined, cookie: isCleared ? null : undefined }
  const retired = [
    stored && retire(holder, stored, plan.stored, isCarried),
    hidden && retire(holder, hidden, plan.stored, true),
  ]
  return { ...plan, commit: joinCommits(plan.commit, ...retired.filter((each) => each !== undefined)) }
}

/** Each use moves the end on. To spare the store a write for every request, it moves in steps. */
function needsTouch({ records }: SessionHolder, { expires = 0 }: StoredSession): boolean {
  const { sessionIdleMs } = records.storage.limits
  return expires - Date.now() < sessionIdleMs - Math.min(sessionIdleMs / 10, 60_000)
}

/** False if the store needs to hear nothing of this draft. */
export function needsCommit(holder: SessionHolder, { stored }: FoundSession, draft: Draft): boolean {
  if (draft.turnover) return true
  return stored ? draft.changes.size + draft.spent.size > 0 || needsTouch(holder, stored) : hasValues(draft.changes)
}

export async function planSave(holder: SessionHolder, found: FoundSession, draft: Draft): Promise<Plan> {
  if (!needsCommit(holder, found, draft)) return { commit: {}, stored: found.stored }
  if (draft.turnover) return planTurnover(holder, found, draft)
  return found.stored ? planUpdate(holder, found.stored, draft) : planStart(holder, found, draft)
}
