import { deleteCookie, getSignedCookie, setSignedCookie } from 'hono/cookie'
import type { PortalOptions, User } from 'portlet-hub/server'
import { COOKIE_SECRET } from './settings.js'

const COOKIE = 'greenhouse-login'
const LOGIN_SECONDS = 8 * 60 * 60

/** A real site asks its directory or identity provider instead. */
const ACCOUNTS = new Map([
  ['member', { password: 'member', roles: ['member'] }],
  ['admin', { password: 'admin', roles: ['member', 'admin'] }],
])

function findUser(id: string): User | undefined {
  const account = ACCOUNTS.get(id)
  return account && { id, roles: account.roles }
}

/** The host decides who is logged in, and the portal only asks. */
export const accountHooks: Pick<PortalOptions, 'user' | 'login' | 'logout'> = {
  async user(c) {
    const [expires, id = ''] = ((await getSignedCookie(c, COOKIE_SECRET, COOKIE)) || '').split(':')
    return Number(expires) > Date.now() ? findUser(id) : undefined
  },

  async login(c, name, password) {
    if (ACCOUNTS.get(name)?.password !== password) return
    // The end is signed too, so that a copied cookie doesn't last for ever.
    await setSignedCookie(c, COOKIE, `${Date.now() + LOGIN_SECONDS * 1000}:${name}`, COOKIE_SECRET, {
      httpOnly: true,
      sameSite: 'Lax',
      secure: c.req.header('origin')?.startsWith('https:'),
      maxAge: LOGIN_SECONDS,
    })
    return findUser(name)
  },

  logout: (c) => deleteCookie(c, COOKIE),
}
