import type { Context } from 'hono'
import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import type { PortalOptions, User } from 'portlet-hub/server'

export const SESSION_COOKIE = 'portlet-hub-session'

type Send = (url: string, init: RequestInit) => Response | Promise<Response>

/** One browser's cookies. Unlike a test page, it can have several requests under way, and share a portal with others. */
export class Visitor {
  readonly cookies = new Map<string, string>()
  readonly #send: Send

  constructor(send: Send, login?: string) {
    this.#send = send
    if (login) this.cookies.set('login', login)
  }

  get cookieHeader(): string {
    return [...this.cookies].map((pair) => pair.join('=')).join('; ')
  }

  get sessionId(): string | undefined {
    return this.cookies.get(SESSION_COOKIE)
  }

  async fetch(url: string, { headers, ...init }: RequestInit = {}): Promise<Response> {
    const all = { 'sec-fetch-site': 'same-origin', cookie: this.cookieHeader, ...headers }
    const response = await this.#send(url, { ...init, headers: all as HeadersInit, redirect: 'manual' })
    for (const cookie of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]*)=([^;]*)/.exec(cookie)!
      if (/max-age=0/i.test(cookie)) this.cookies.delete(name!)
      else this.cookies.set(name!, value!)
    }
    return response
  }

  async text(url: string, init?: RequestInit): Promise<string> {
    return (await this.fetch(url, init)).text()
  }

  /** The markup of one window of the page. */
  async window(url: string, id: string, init?: RequestInit): Promise<string | undefined> {
    const pattern = new RegExp(`data-portlet-window="${id}".*?<div class="portlet-body"[^>]*>(.*?)</div><template`, 's')
    return pattern.exec(await this.text(url, init))?.[1]
  }

  post(url: string, fields: Record<string, string> | string = {}): Promise<Response> {
    return this.fetch(url, { method: 'POST', body: new URLSearchParams(fields) })
  }
}

/** A login is a name and its roles, such as `ann` or `root+admin`. */
function toUser(login: string | undefined): User | undefined {
  const [id, ...roles] = login?.split('+') ?? []
  return id ? { id, roles } : undefined
}

/** A host that believes the cookie `login`, and takes the password `secret` from anyone. */
export const hostHooks = {
  user: (c: Context) => toUser(getCookie(c, 'login')),
  login(c: Context, name: string, password: string) {
    if (password !== 'secret') return
    setCookie(c, 'login', name)
    return toUser(name)
  },
  logout: (c: Context) => deleteCookie(c, 'login'),
  authenticate: (_: Context, returnUrl: string) => `/login?return=${encodeURIComponent(returnUrl)}`,
} satisfies Partial<PortalOptions>
