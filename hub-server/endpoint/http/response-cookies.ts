import type { Context } from 'hono'

/**
 * The cookies of one response. The host's `login` and `logout` set theirs at once, and this takes them off again, so
 * that they can be part of the action's commit.
 */
export class ResponseCookies {
  readonly #c: Context
  /** Where the cookies of each hook that is still running go. */
  readonly #running: string[][] = []
  /** The cookies that stay on the response. */
  #others: string[] = []

  constructor(c: Context) {
    this.#c = c
  }

  async hold<T>(cookies: string[], hook: () => T): Promise<Awaited<T>> {
    this.collect()
    this.#others = this.#c.res.headers.getSetCookie()
    this.#running.push(cookies)
    try {
      return await hook()
    } finally {
      this.collect()
      this.#running.pop()
    }
  }

  /** Sets a cookie that is no hook's. */
  send(...cookies: readonly string[]): void {
    this.#others.push(...cookies)
    for (const cookie of cookies) this.#c.header('set-cookie', cookie, { append: true })
  }

  /** Also comes before the answer, for a hook that has run out of time. */
  collect(): void {
    const [cookies] = this.#running
    const fresh = cookies ? this.#c.res.headers.getSetCookie().filter((cookie) => !this.#others.includes(cookie)) : []
    if (!fresh.length) return
    cookies?.push(...fresh)
    this.#c.header('set-cookie', undefined)
    for (const cookie of this.#others) this.#c.header('set-cookie', cookie, { append: true })
  }
}
