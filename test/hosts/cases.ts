// What must hold over HTTP, whatever serves the portal of app.ts.
import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { listenFor, liveOf } from '../hub-server/live/stream.js'
import { readUntil } from '../support/endpoint.js'
import { Visitor } from '../support/visitor.js'

export interface Host {
  /** The portal's address, with its mount path. */
  url(): string
  fetch?: (url: string, init: RequestInit) => Promise<Response>
  /** Without it, the host has no WebSockets. */
  socketOptions?: () => object
}

const ACTION = '/p?hub-window=a&hub-do=action'
export const resourceUrl = (id: string) => `/p?hub-window=a&hub-do=resource&hub-id=${id}`

export function testHost(host: Host) {
  // A live connection may go to any page.
  const visit = () => new Visitor((url, init) => (host.fetch ?? fetch)(host.url() + url.replace(/^\/\?/, '/p?'), init))

  test('serves a page and its script, and keeps an escaped slash', async () => {
    const who = visit()
    expect(await who.window('/p/a%2Fb', 'a')).toBe('||a/b')
    const [, script] = /<script src="[^"]*(\/_hub\/[^"]+)/.exec(await who.text('/p'))!
    expect(await who.text(script!)).toContain('portlet.onStateChange')
  })

  test('runs a plain form at a long address, and stores what it wrote', async () => {
    const who = visit()
    const state = `a.long=${'x'.repeat(7000)}`
    const response = await who.post(ACTION.replace('?', `?${state}&`), { text: 'Grüße <b>' })
    expect(response.status).toBe(303)
    expect(new URL(response.headers.get('location')!, host.url()).href).toBe(`${host.url()}/p?${state}`)
    expect(await who.window('/p', 'a')).toBe('Grüße &lt;b&gt;|Grüße &lt;b&gt;|')
    expect(await visit().window('/p', 'a')).toBe('||')
  })

  test("runs a repeat of the hub's submit once", async () => {
    const who = visit()
    const before = Number(await who.text(resourceUrl('actions')))
    const fields = {
      'hub-key': JSON.stringify({ key: crypto.randomUUID(), receipts: '' }),
      'hub-call': '{}',
      text: 'once',
    }
    const replies = await Promise.all([1, 2, 3].map(() => who.post(`${ACTION}&hub-reply=markup`, fields)))
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200])
    expect(Number(await who.text(resourceUrl('actions')))).toBe(before + 1)
  })

  test('takes an upload, and refuses a form from another site', async () => {
    const who = visit()
    const body = new FormData()
    body.set('file', new File([new Uint8Array(3_000_000)], 'photo.png'))
    await who.fetch(ACTION, { method: 'POST', body })
    expect(await who.window('/p', 'a')).toContain('photo.png 3000000')
    const foreign = await who.fetch(ACTION, { method: 'POST', headers: { 'sec-fetch-site': 'cross-site' } })
    expect(foreign.status).toBe(403)
  })

  test("gives a resource its body, and keeps the response's type and length", async () => {
    const who = visit()
    const init = { method: 'PUT', body: '[1]', headers: { 'content-type': 'application/json' } }
    expect(await who.text(resourceUrl('json'), init)).toBe('[1]')
    expect((await who.fetch(resourceUrl('text'))).headers.get('content-type')).toMatch(/^text\/plain/)
    expect((await who.fetch(resourceUrl('sized'))).headers.get('content-length')).toBe('5')
  })

  test.each([
    ['page', '/slow', undefined],
    ['reply', '/slow?hub-window=slow&hub-do=action&hub-reply=markup&hub-stream=1', 'hub-call={}'],
  ])('streams a %s, whose slow window follows', async (_, url, form) => {
    const who = visit()
    const reader = (await (form ? who.post(url, form) : who.fetch(url))).body!.getReader()
    expect(await readUntil(reader, form ? '"late":true' : 'data-portlet-slot')).not.toContain('at last')
    await who.text(resourceUrl('release'))
    await readUntil(reader, 'at last')
  })

  test('tells a live window of a change', async () => {
    const who = visit()
    const stream = await listenFor(who, await liveOf(who, '/p'))
    expect(stream.news).toEqual([])
    await visit().post(ACTION, { text: 'news' })
    await expect.poll(() => stream.news, { timeout: 10_000 }).toHaveLength(1)
  })

  test('starts a portlet whose first visitor has left', async () => {
    await visit()
      .text('/starting', { signal: AbortSignal.timeout(100) })
      .catch(() => {})
    await expect.poll(() => visit().text('/starting'), { timeout: 10_000 }).toContain('>started<')
  })

  if (host.socketOptions)
    test('keeps a WebSocket open, and sends the cookie of its session', async () => {
      const socket = new WebSocket(host.url().replace('http', 'ws') + resourceUrl('socket'), host.socketOptions?.())
      onTestFinished(() => socket.terminate())
      const [[{ headers }]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
      for (const text of ['one', 'two']) {
        socket.send(text)
        expect(`${(await once(socket, 'message'))[0]}`).toBe(`${text}!`)
      }
      const cookie = headers['set-cookie'][0].split(';')[0]
      expect(await visit().window('/p', 'a', { headers: { cookie } })).toBe('from the socket||')
    })

  return visit
}
