import type { Context } from 'hono'
import { deleteCookie, getCookie, setCookie } from 'hono/cookie'
import { html } from 'hono/html'
import type { Child } from 'hono/jsx'

declare module 'hono' {
  interface ContextVariableMap {
    user?: { id: string }
  }
}

export const flash = (c: Context, text: string) => setCookie(c, 'flash', text, { httpOnly: true })

/** Anyone can edit the address, so only a path of this site will do. */
export const backUrl = (c: Context) => /^\/(?![/\\])[!-~]*$/.exec(c.req.query('back') ?? '')?.[0] ?? '/'

export const withBack = (path: string, back: string) => `${path}?${new URLSearchParams({ back })}`

export const here = (c: Context) => c.req.path + new URL(c.req.url).search

const Layout = ({ c, title, children }: { c: Context; title: string; children: Child }) => (
  <html lang="en">
    <head>
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>{title}</title>
      <link rel="stylesheet" href="/assets/styles.css" />
      <script type="module" src="/assets/client.js" />
    </head>
    <body hx-boost:inherited="swap:innerMorph">
      <header class="toolbar">
        Help desk
        {c.var.user && (
          <form method="post" action="/logout">
            <button type="submit">Log out</button>
          </form>
        )}
      </header>
      <main>
        <h1>{title}</h1>
        <p role="status">{getCookie(c, 'flash') && deleteCookie(c, 'flash')}</p>
        {children}
      </main>
    </body>
  </html>
)

export const render = (c: Context, title: string, children: Child) =>
  c.html(html`<!doctype html>${Layout({ c, title, children })}`)
