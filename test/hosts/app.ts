// The portal that every host serves. It takes the place of the manual's `app.ts`.
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet, type PortalOptions } from 'portlet-hub/server'

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))
const counts = { actions: 0, shared: 0 }
let isReleased = false
/** It polls, since workerd lets no request settle another's promise. */
async function untilReleased() {
  for (isReleased = false; !isReleased; ) await pause(10)
  return 'at last'
}

const a = definePortlet({
  name: 'a',
  refreshOn: ['saved'],
  render: (c) => html`${c.session.get<string>('text')}|${c.preferences.getValue('text')}|${c.pathParameters.id}`,
  async action(c) {
    const file = c.files.get('file')
    const text = file ? `${file.name} ${file.size}` : c.parameters.getValue('text', '')
    counts.actions++
    c.session.set('text', text)
    c.preferences.setValue('text', text)
    await c.preferences.store()
    c.broadcast('saved')
  },
  resource: {
    actions: () => Response.json(counts.actions),
    text: () => new Response('<b>text</b>'),
    sized: () => new Response('12345', { headers: { 'content-length': '5' } }),
    json: async (c) => Response.json(await c.request.json()),
    shared: () => new Response(`${++counts.shared}`, { headers: { 'cache-control': 'public, max-age=60' } }),
    personal: (c) =>
      new Response(c.session.get<string>('text'), { headers: { 'cache-control': 'public, max-age=60' } }),
    release() {
      isReleased = true
      return new Response()
    },
    socket(c) {
      c.session.set('text', 'from the socket')
      return c.upgrade({ onMessage: (event, socket) => socket.send(`${event.data}!`) })
    },
  },
})
const slow = definePortlet({ name: 'slow', render: untilReleased, action() {} })
const starting = definePortlet({ name: 'starting', init: () => pause(500), render: () => 'started' })

const pages = [
  { path: '/p', windows: { a } },
  { path: '/p/:id', windows: { a } },
  { path: '/slow', windows: { a, slow } },
  { path: '/starting', windows: { starting } },
]

export const createApp = (options?: Partial<PortalOptions>) =>
  new Hono().route('/portal', createPortal({ pages, ...options }).app)
