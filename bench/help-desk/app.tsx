import { Hono } from 'hono'
import { csrf } from 'hono/csrf'
import { render } from './layout.js'
import { list } from './list.js'
import { login } from './login.js'
import { assets } from './shared/assets.js'
import { tickets } from './ticket.js'

export const app = new Hono()
  .use(csrf())
  .route('/', await assets(`${import.meta.dirname}/client.ts`))
  .route('/', login)
  .route('/', list)
  .route('/tickets', tickets)
  .notFound((c) => {
    c.status(404)
    return render(c, 'Page not found', <a href="/">Go to the start page</a>)
  })
