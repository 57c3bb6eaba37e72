// A stand-in for your own login: see "Users" in the manual. It asks for no password, so it is off unless the project
// runs by `npm run dev`, or with TRIAL_LOGIN=1.
import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import { html } from 'hono/html'
import { definePortlet, type PortalOptions, type User } from 'portlet-hub/server'
import { ROLES } from './roles.js'

const COOKIE = 'trial-roles'
const isTrial = process.env.TRIAL_LOGIN === '1' || process.env.NODE_ENV === 'development'

/** The cookie holds the numbers of the roles. */
const toUser = (numbers: string): User => ({
  id: 'trial',
  roles: ROLES.filter((_, at) => numbers.split('-').includes(`${at}`)),
})

export const userHooks: Pick<PortalOptions, 'user' | 'login' | 'logout'> = {
  user(c) {
    const numbers = getCookie(c, COOKIE)
    if (isTrial && numbers !== undefined) return toUser(numbers)
  },
  login(c, numbers) {
    if (!isTrial) return
    setCookie(c, COOKIE, numbers, { httpOnly: true, sameSite: 'Lax' })
    return toUser(numbers)
  },
  logout: (c) => deleteCookie(c, COOKIE),
}

export const login = definePortlet({
  name: 'trial login',
  title: 'Try it as a user',
  render(c) {
    if (!isTrial) return 'This portal has no login yet. Add one in src/users.ts.'
    const boxes = ROLES.map(
      (role, at) => html`<p><label><input type="checkbox" name="role" value="${at}" checked> ${role}</label></p>`,
    )
    return html`<form method="post" action="${c.actionUrl()}">${boxes}<button>Log in</button></form>`
  },
  async action(c) {
    if (await c.login(['roles', ...c.parameters.getValues('role', [])].join('-'), '')) c.redirect(c.backUrl('home'))
  },
})

export const account = definePortlet({
  name: 'trial account',
  title: 'Account',
  render: (c) =>
    c.user
      ? html`<form method="post" action="${c.actionUrl()}"><button>Log out</button></form>`
      : html`<a href="${c.pageUrl('login', { back: true })}">Log in</a>`,
  action: (c) => c.logout(),
})
