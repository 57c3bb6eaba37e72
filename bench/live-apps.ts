// Event streams and a live window twice: as a portal, and as bare Hono.
import { Hono } from 'hono'
import { html, raw } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'

/** The time of the last change, on a clock that the browser on this machine shares. */
let changedAt = 0
const markup = () =>
  html`<output>${changedAt}</output><p>${'The quick brown fox jumps over the lazy dog. '.repeat(22)}</p>`

function withControls(broadcast: () => unknown): Hono {
  return new Hono()
    .post('/change', async (c) => {
      changedAt = performance.timeOrigin + performance.now()
      await broadcast()
      return c.body(null, 204)
    })
    .get('/memory', (c) => {
      globalThis.gc?.()
      return c.json(process.memoryUsage())
    })
}

export function livePortalApp(): Hono {
  const news = definePortlet({
    name: 'news',
    refreshOn: ['news'],
    cache: { seconds: -1, scope: 'public' },
    render: markup,
  })
  const portal = createPortal({
    pages: [{ path: '/page', windows: { news } }],
    user: (c) => ({ id: c.req.header('x-user') ?? 'browser', roles: [] }),
  })
  return withControls(() => portal.broadcast('news')).route('/', portal.app)
}

const BARE_CLIENT = `new EventSource('/events').onmessage = async () => {
  document.querySelector('main').innerHTML = await (await fetch('/window')).text()
}`

export function liveBareApp(): Hono {
  const streams = new Set<ReadableStreamDefaultController>()
  const encode = (text: string): Uint8Array => new TextEncoder().encode(text)
  function openStream(): Response {
    let own: ReadableStreamDefaultController
    const body = new ReadableStream({
      start(controller) {
        own = controller
        streams.add(own)
        own.enqueue(encode(':\n\n'))
      },
      cancel: () => void streams.delete(own),
    })
    return new Response(body, { headers: { 'content-type': 'text/event-stream' } })
  }
  function broadcast(): void {
    const event = encode('data: {"at":"0123456789ab.1","topics":["0123456789abcdef"]}\n\n')
    for (const stream of streams) stream.enqueue(event)
  }
  return withControls(broadcast)
    .get('/page', (c) => c.html(html`<!doctype html><main>${markup()}</main><script>${raw(BARE_CLIENT)}</script>`))
    .get('/window', (c) => c.html(markup()))
    .get('/events', openStream)
    .post('/page', (c) => c.req.text().then(openStream))
}
