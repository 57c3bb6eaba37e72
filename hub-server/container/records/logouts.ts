import type { Commit } from '../../support/atomic-store.js'
import { oncePer } from '../../support/collections.js'
import { moment } from '../../support/moment.js'
import type { Records, Storage } from './records.js'

// A logout leaves a note in the store, and each server that has open streams of logged-in users looks for such notes.

const NOTE_MS = 10 * 60_000
const LOOK_MS = 750
/** With more streams than this, the looks are further apart, so that the store's load stays level. */
const STREAMS_PER_LOOK = 1000
const AFTER_FAILURE_MS = 10_000

export interface UserStream {
  records: Records
  userId: string
  sessionId: () => string | undefined
  openedAt: number
  /** The time of the last logout that it has outlived. */
  seenLogout?: string
  end(): void
}

export const notingLogout = (records: Records, userId: string): Commit => ({
  write: [
    { id: records.id('logout', userId), changes: new Map([['at', `${moment()}`]]), expires: Date.now() + NOTE_MS },
  ],
})

/** A stream that has no session can't be told from those of the user's other browsers, so any logout ends it. */
async function endLoggedOut(streams: readonly UserStream[]): Promise<void> {
  const records = streams[0]?.records
  const notes = await records?.read(streams.map((each) => each.records.id('logout', each.userId)))
  for (const [index, stream] of streams.entries()) {
    const at = notes?.[index]?.entries.get('at')
    if (at === undefined || at === stream.seenLogout) continue
    const id = stream.sessionId()
    const isOver = id
      ? !(await stream.records.read([stream.records.id('session', id)]))[0]
      : Number(at) >= stream.openedAt
    if (isOver) stream.end()
    stream.seenLogout = at
  }
}

/** The open streams and sockets of a portal's logged-in users. */
class LogoutWatch {
  readonly #streams = new Set<UserStream>()
  #timer: ReturnType<typeof setTimeout> | undefined

  /** Returns the function that stops watching the stream. */
  add(stream: UserStream): () => void {
    this.#streams.add(stream)
    this.#lookLater(LOOK_MS)
    return () => {
      this.#streams.delete(stream)
      if (this.#streams.size) return
      clearTimeout(this.#timer)
      this.#timer = undefined
    }
  }

  /** For a logout on this server. It never rejects. */
  async lookNow(userId: string): Promise<void> {
    await endLoggedOut([...this.#streams].filter((stream) => stream.userId === userId)).catch(() => {})
  }

  endAllOf(userId: string, scope: string): void {
    for (const stream of [...this.#streams])
      if (stream.userId === userId && stream.records.scope === scope) stream.end()
  }

  #lookLater(ms: number): void {
    if (!this.#streams.size) return
    this.#timer ??= setTimeout(async () => {
      const next = await endLoggedOut([...this.#streams]).then(
        () => LOOK_MS * Math.ceil(this.#streams.size / STREAMS_PER_LOOK),
        () => AFTER_FAILURE_MS,
      )
      clearTimeout(this.#timer)
      this.#timer = undefined
      this.#lookLater(next)
    }, ms)
    // A body that nobody reads must not keep the process alive.
    Object(this.#timer).unref?.()
  }
}

export const logoutWatchOf = oncePer((_: Storage) => new LogoutWatch())
