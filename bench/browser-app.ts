// The pages of the browser benchmarks.
import { readFileSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'

export const SIZES = [10, 100, 1000]
export const SERVER_DELAY_MS = 20

const FILES: Record<string, string> = {
  'htmx.js': 'htmx.org/dist/htmx.min.js',
  'turbo.js': '@hotwired/turbo/dist/turbo.es2017-umd.js',
}

let count = 0
function act(): void {
  count++
}
const content = () =>
  html`<output>${count}</output><ul>${Array.from({ length: 20 }, (_, n) => html`<li>Row ${n} of the list</li>`)}</ul><button name="sku" value="A1">Add</button>`
const documentWith = (script: string, body: unknown) =>
  html`<!doctype html><html><head><script src="/files/${script}"></script></head><body>${body}</body></html>`
const htmxForm = () => html`<form hx-post="/htmx" hx-swap="outerHTML">${content()}</form>`
const turboFrame = () =>
  html`<turbo-frame id="frame"><form method="post" action="/turbo">${content()}</form></turbo-frame>`

const client = definePortlet({
  name: 'client',
  publicParameters: ['shared'],
  render: (c) => html`<a href="${c.renderUrl()}">Reset</a>`,
})
const counter = definePortlet({
  name: 'counter',
  action: act,
  render: (c) => html`<form method="post" action="${c.actionUrl()}">${content()}</form>`,
})
const portal = createPortal({
  pages: [
    { path: '/hub', windows: { counter } },
    ...SIZES.map((size) => ({
      path: `/clients/${size}`,
      windows: Object.fromEntries(Array.from({ length: size }, (_, index) => [`w${index}`, client])),
    })),
  ],
})

export const browserApp: Hono = new Hono()
  .use(async (c, next) => {
    // Every action is answered after the same time, whatever work it took.
    await Promise.all([c.req.method === 'POST' && delay(SERVER_DELAY_MS), next()])
    // An isolated page gets a finer clock.
    c.header('cross-origin-opener-policy', 'same-origin')
    c.header('cross-origin-embedder-policy', 'require-corp')
  })
  .get('/files/:name', (c) =>
    c.body(readFileSync(new URL(`../node_modules/${FILES[c.req.param('name')]}`, import.meta.url), 'utf8'), 200, {
      'content-type': 'text/javascript',
    }),
  )
  .get('/htmx', (c) => c.html(documentWith('htmx.js', htmxForm())))
  .post('/htmx', (c) =>
    c.req
      .text()
      .then(act)
      .then(() => c.html(htmxForm())),
  )
  .get('/turbo', (c) => c.html(documentWith('turbo.js', turboFrame())))
  .post('/turbo', (c) =>
    c.req
      .text()
      .then(act)
      .then(() => c.html(turboFrame())),
  )
  .route('/', portal.app)
