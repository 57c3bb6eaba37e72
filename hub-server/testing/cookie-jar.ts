import type { Context } from 'hono'
import { keepCookie } from '../support/cookies.js'

/** happy-dom's `Response` drops `Set-Cookie`, so the portal's cookies are noted as they are set. */
function noteCookies(c: Context, cookies: string[]): void {
  const header = c.header.bind(c)
  const watched = (name: string, value?: string, options?: { append?: boolean }): void => {
    if (name.toLowerCase() === 'set-cookie') {
      if (!options?.append) cookies.length = 0
      if (value) cookies.push(value)
    }
    header(name, value, options)
  }
  // Hono 5 doesn't let it be assigned.
  Object.defineProperty(c, 'header', { value: watched, configurable: true })
}

/** One browser's cookies, by name alone. */
export class CookieJar {
  readonly #cookies = new Map<string, string>()

  /** `given` is the test's own `Cookie` header. `fetch` gets the function that watches a context for cookies. */
  async send(
    request: Request,
    given: string | undefined,
    fetch: (watch: (c: Context) => void) => Response | Promise<Response>,
  ): Promise<Response> {
    const pairs = [...this.#cookies].map((pair) => pair.join('='))
    if (pairs.length) request.headers.set('cookie', [...pairs, ...(given ? [given] : [])].join('; '))
    const noted: string[] = []
    const response = await fetch((c) => noteCookies(c, noted))
    for (const cookie of [...noted, ...response.headers.getSetCookie()]) keepCookie(this.#cookies, cookie)
    return response
  }
}
