/** The first field of an action that the hub may send again: a `SubmitKey` as JSON. Alone, it asks for the receipt. */
export const KEY_FIELD = 'hub-key'

/** What tells a server that several requests are one submit. */
export interface SubmitKey {
  /** A secret, since the receipt of a login holds a cookie. */
  key: string
  /** A secret that a browser's tabs share while a submit has no answer, and so may have brought no session cookie yet. */
  browser?: string
  /** The server's `receipts`, as the hub knew it at the first try. */
  receipts: string
  /** 0, and then 1 to 3 when the hub tries again by itself. */
  try: number
  /** Marks a retry: the milliseconds since a try that got no answer. */
  age?: number
}
