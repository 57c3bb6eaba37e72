import type { StoredRecord } from '../../definitions/store.js'
import { fingerprint } from '../../support/text.js'
import type { Records } from './records.js'
import {
  HIDDEN,
  idsOfSession,
  type Move,
  readSession,
  type StoredSession,
  toMove,
  toSession,
} from './stored-session.js'

/** A request that a browser sent before its login's cookies reached it arrives within this time. */
const IN_FLIGHT_MS = 5000

/** What tells whose session a request may see. */
export interface SessionHolder {
  records: Records
  userId: string | undefined
  /** The id in the browser's cookie. */
  cookieId: string | undefined
  /** Tells apart those of a user's browsers that have no cookie yet, as well as can be. */
  userAgent: string
  /** Stands for the browser of an action that the hub has sent. */
  browserId?: string
  arrivedAt: number
  /** An action also sees what the actions that it waited for have done. */
  isAction: boolean
}

export interface FoundSession {
  stored?: StoredSession
  /** A user's session that this request may not see, and which must be there when they come back. */
  hiddenId?: string
  /** True if the browser has just logged in, and this request is from before that. */
  isOvertaken?: boolean
  /** The record of `startedIdOf`, if it has been read. */
  startNote?: (StoredRecord | undefined)[]
}

/** The note that keeps a browser's overlapping first writes in one session. A new visitor has one only through the hub. */
export function startedIdOf({ records, userId, cookieId, userAgent, browserId }: SessionHolder): string | undefined {
  if (userId !== undefined) return records.id('started', 'user', userId, fingerprint(userAgent))
  if (cookieId) return records.id('started', 'cookie', cookieId)
  if (browserId) return records.id('started', 'browser', browserId)
}

/** The records that `findSession` needs. The request reads them along with its others. */
export function idsToFind(holder: SessionHolder): string[] {
  const ids = holder.cookieId ? idsOfSession(holder.records, holder.cookieId) : []
  const startedId = holder.isAction && startedIdOf(holder)
  return startedId ? [...ids, startedId] : ids
}

/** True if the request was sent before the cookie of this move had reached its browser. */
export const isOverlapping = ({ arrivedAt, browserId }: SessionHolder, { at, browser }: Move): boolean =>
  arrivedAt < at || (!!browserId && browser === browserId)

/** An old id opens nothing for those who merely hold it, or a planted cookie would outlast a login. */
function mayFollow(holder: SessionHolder, move: Move): boolean {
  const { userId, arrivedAt, isAction } = holder
  const { at, from, user, isCarried } = move
  if (user === userId) return from !== user || isOverlapping(holder, move)
  return isAction && arrivedAt < at && userId === undefined && !!isCarried
}

export async function findSession(holder: SessionHolder, found: (StoredRecord | undefined)[]): Promise<FoundSession> {
  const { records, cookieId, userId } = holder
  const [record, moveNote, startNote] = cookieId ? found : [undefined, undefined, ...found]
  const held = cookieId ? toSession(cookieId, record) : undefined
  const isHidden = userId === undefined && held?.owner !== undefined
  if (held && !isHidden) return { stored: held, hiddenId: held.entries.get(HIDDEN) }

  const follows = (move: Move): boolean => mayFollow(holder, move)
  const moves = [toMove(moveNote?.entries), toMove(startNote?.entries)]
  for (const move of moves) {
    const stored = move && follows(move) && (await readSession(records, move.to, follows))
    if (stored) return { stored, hiddenId: stored.entries.get(HIDDEN) }
  }
  const [move] = moves
  if (!move?.isCarried) return { hiddenId: held?.id, startNote: holder.isAction ? [startNote] : undefined }
  return { hiddenId: move.to, isOvertaken: userId === undefined && Date.now() - move.at < IN_FLIGHT_MS }
}
