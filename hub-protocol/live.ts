/** Topics as short digests, with the server's word that this user may hear them. */
export interface Subscription {
  topics: string[]
  proof: string
}

/** What keeps one window up to date. */
export interface WindowLive extends Subscription {
  /** The version that it was rendered at, unless its server had no broker. */
  at?: string
  /** Seconds between refreshes. */
  every?: number
  /** Set if its topics may depend on its state. */
  varies?: true
}

export interface PageLive {
  /** Pages with the same group may share a connection. */
  group: string
  /** For when only a page load can go on, and that has to wait for the user. */
  staleText: string
  windows: [id: string, live: WindowLive][]
}

/** One event of the stream: these topics last changed at this version or before, or these proofs don't hold. */
export type LiveEvent = { at: string; topics: string[] } | { refused: string[] }

/** A stream that has no news still gives a sign of life so often. */
export const LIVE_BEAT_MS = 15_000

// A version is an epoch, a dot, and the number of broadcasts so far. A broker that has lost its count starts a new epoch.

export const epochOf = (version: string | undefined): string | undefined => version?.split('.')[0]

export const countOf = (version: string): number => Number(version.split('.')[1])

/** True unless `version` is known to include all that `other` does. */
export const isBehind = (version: string | undefined, other: string): boolean =>
  !version || epochOf(version) !== epochOf(other) || countOf(version) < countOf(other)
