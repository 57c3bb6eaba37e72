import { Hono } from 'hono'
import { deleteCookie, getSignedCookie, setSignedCookie } from 'hono/cookie'
import { createPortal } from 'portlet-hub/server'
import { chart } from './chart.js'
import { list } from './list.js'
import { account, login } from './login.js'
import { checkPassword, findUser } from './shared/database.js'
import { newTicket, ticket } from './ticket.js'

const secret = process.env.COOKIE_SECRET ?? crypto.randomUUID()

const portal = createPortal({
  title: 'Help desk',
  pages: [
    { id: 'list', path: '/', title: 'Tickets', windows: { list, chart }, layout: [['list', 'chart']] },
    { id: 'new', path: '/tickets/new', title: 'New ticket', roles: ['agent'], hidden: true, windows: { newTicket } },
    { id: 'ticket', path: '/tickets/:id', title: 'Ticket', roles: ['agent'], windows: { ticket } },
    { id: 'login', path: '/login', title: 'Log in', hidden: true, windows: { login } },
  ],
  windows: { account },
  header: ['account'],
  stylesheets: [import.meta.resolve('./shared/styles.css')],
  authenticate: 'login',
  user: async (c) => findUser(await getSignedCookie(c, secret, 'user')),
  async login(c, name, password) {
    const user = checkPassword(name, password)
    if (user) await setSignedCookie(c, 'user', user.id, secret, { httpOnly: true, sameSite: 'Lax' })
    return user
  },
  logout: (c) => deleteCookie(c, 'user'),
})

export default new Hono().route('/', portal.app).notFound(portal.notFound)
