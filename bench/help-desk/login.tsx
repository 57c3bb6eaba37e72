import { type Context, Hono } from 'hono'
import { deleteCookie, getSignedCookie, setSignedCookie } from 'hono/cookie'
import { checkPassword, findUser } from '../../examples/help-desk/shared/database.js'
import { backUrl, render } from './layout.js'

const secret = process.env.COOKIE_SECRET ?? crypto.randomUUID()

const show = (c: Context, name?: string) =>
  render(
    c,
    'Log in',
    <form method="post" action="">
      {name !== undefined && <p role="alert">The name or the password is wrong.</p>}
      <label>
        Name <input name="name" value={name} />
      </label>
      <label>
        Password <input name="password" type="password" />
      </label>
      <button type="submit">Log in</button>
    </form>,
  )

export const login = new Hono()
  .use(async (c, next) => {
    c.set('user', findUser(await getSignedCookie(c, secret, 'user')))
    await next()
  })
  .get('/login', (c) => show(c))
  .post('/login', async (c) => {
    const { name, password } = await c.req.parseBody()
    const user = checkPassword(`${name}`, `${password}`)
    if (!user) return show(c, `${name}`)
    await setSignedCookie(c, 'user', user.id, secret, { httpOnly: true, sameSite: 'Lax' })
    return c.redirect(backUrl(c), 303)
  })
  .post('/logout', (c) => {
    deleteCookie(c, 'user')
    return c.redirect('/', 303)
  })
