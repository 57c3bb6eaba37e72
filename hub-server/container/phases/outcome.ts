import type { FlashMessage, InvalidForm } from '../../../hub-protocol/messages.js'
import type { PageState, StateGroup } from '../../../hub-protocol/page-state.js'
import { type Pair, toPairs } from '../../../hub-protocol/query.js'
import { addTo } from '../../support/collections.js'
import type { HttpError } from '../../support/http-error.js'
import { unsure } from '../records/receipt.js'
import type { Caller } from '../request/portal-request.js'

/** What came of an action: all that its answer is made from, and all that its receipt holds. It is plain JSON. */
export interface Outcome {
  /** Who sent it: a user's id, or else the id of a visitor's session if there was one. */
  sender: { userId?: string; sessionId?: string }
  /** The new value of the session cookie, or `null` to remove it. */
  sessionCookie?: string | null
  failure?: Pick<HttpError, 'status' | 'code' | 'message' | 'headers'> & Partial<Pick<HttpError, 'reason'>>
  /** The keys of the page state that it changed, with their values. A later try may come with a newer state. */
  stateChanges: [key: string, values: string[]][]
  /** The windows that ran the action or handled an event. */
  called: string[]
  /** What else it changed that other windows may have read, by the names of `Reads`. */
  changed: string[]
  /** Values for `Set-Cookie`. */
  cookies: string[]
  redirect?: string
  /** Set after a login or a logout, when the page may have other windows. */
  newUser?: { id?: string }
  invalidForm?: InvalidForm
  /** True if that form is not in the session, because the reply itself shows it. */
  carriesForm?: boolean
  messages?: FlashMessage[]
}

function valuesByKey(owner: string, group: StateGroup = {}): Map<string, string[]> {
  const values = new Map<string, string[]>()
  for (const [key, value] of toPairs(owner, group)) addTo(values, key, value)
  return values
}

export function stateChangesOf(before: PageState, after: PageState): Outcome['stateChanges'] {
  const changes: Outcome['stateChanges'] = []
  for (const owner of new Set([...before.keys(), ...after.keys()])) {
    if (before.get(owner) === after.get(owner)) continue
    const [old, fresh] = [valuesByKey(owner, before.get(owner)), valuesByKey(owner, after.get(owner))]
    for (const key of old.keys()) if (!fresh.has(key)) changes.push([key, []])
    for (const [key, values] of fresh)
      if (!old.has(key) || JSON.stringify(old.get(key)) !== JSON.stringify(values)) changes.push([key, values])
  }
  return changes
}

export function withStateChanges(pairs: readonly Pair[], { stateChanges }: Outcome): Pair[] {
  const keys = new Set(stateChanges.map(([key]) => key))
  const changed = stateChanges.flatMap(([key, values]) => values.map((value): Pair => [key, value]))
  return [...pairs.filter(([key]) => !keys.has(key)), ...changed]
}

/** True for whoever sent the action, as they were before it or as it left them. */
function isOwnOutcome({ user, exchange }: Caller, { sender, newUser, sessionCookie }: Outcome): boolean {
  if (user) return user.id === sender.userId || user.id === newUser?.id
  if (sender.userId !== undefined) return !!newUser && newUser.id === undefined
  return !sender.sessionId || [sender.sessionId, sessionCookie].includes(exchange.sessionId ?? null)
}

export function parseOwnOutcome(caller: Caller, text: string): Outcome {
  const outcome: Outcome = JSON.parse(text)
  if (!isOwnOutcome(caller, outcome)) throw unsure('it was first sent by another user')
  return outcome
}
