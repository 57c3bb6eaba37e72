import { once } from 'node:events'
import http2 from 'node:http2'
import type { AddressInfo } from 'node:net'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { serve } from '@hono/node-server'
import { html } from 'hono/html'
import { HTTPException } from 'hono/http-exception'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import {
  ACTION,
  bodyOf,
  bytesOf,
  gate,
  MULTIPART_TYPE,
  partHead,
  RESOURCE,
  serveSite,
  toWindows,
} from '../../support/endpoint.js'

const never = () => new Promise<never>(() => {})
const fail = () => Promise.reject(new Error('planned'))
const windows = toWindows({ a: {} })

it.each<[string, object, string?]>([
  ['user', { user: never }],
  ['locale', { locale: never }],
  ['scope', { scope: never }],
  ['authenticate', { authenticate: never, pages: [{ path: '/p', windows, roles: ['staff'] }] }],
  ['windows', { pages: [{ path: '/p', windows: never }] }],
  ['layout', { pages: [{ path: '/p', windows, layout: never }] }],
  ['template', { template: never }],
  [
    'dependency',
    { pages: [{ path: '/p', windows: toWindows({ a: { dependencies: [{ name: 'x', markup: never() }] } }) }] },
  ],
  ['files', { applications: [{ name: 'shop', portlets: [], files: never }] }, '/_hub/files/shop/a.css'],
  ['store', { store: { read: never, write: never, delete: never } }],
])(
  'a %s that never answers costs one request its time limit, and is reported with it',
  async (name, options, url = '/p') => {
    const site = await serveSite({ a: {} }, { limits: { handlerMs: 20 }, ...options })
    await site.text(url)
    await site.portal.close()
    expect(site.errors).toMatchObject([
      {
        error: { name: 'TimeoutError', message: expect.stringContaining(name) },
        source: { request: expect.any(Request) },
      },
    ])
  },
)

it("a portlet's own handlerMs replaces the portal's", async () => {
  const resource = () => new Promise<Response>((resolve) => setTimeout(() => resolve(new Response('news')), 100))
  const site = await serveSite(
    { a: { resource, limits: { handlerMs: 10_000 } }, b: { resource } },
    { limits: { handlerMs: 10 } },
  )
  expect([await site.text(RESOURCE), (await site.fetch(RESOURCE.replace('=a', '=b'))).status]).toEqual(['news', 500])
})

it.each<[string, object, string, object?]>([
  ['a store that is down', {}, '/p', { store: { read: fail, write: fail, delete: fail } }],
  ['an init that fails', { init: fail }, '/p'],
  [
    'a stream of rows',
    { resource: () => new Response(new ReadableStream({ start: (stream) => stream.enqueue({ id: 1 }) })) },
    RESOURCE,
  ],
  [
    'a value whose name cannot be read',
    {
      render: () =>
        Promise.reject(new Proxy({}, { get: () => JSON.parse('{'), getPrototypeOf: () => JSON.parse('{') })),
    },
    '/p',
  ],
])('%s reaches onError with its request', async (_, a, url, options) => {
  const site = await serveSite({ a }, options)
  await site.text(url).catch(() => {})
  expect(site.errors.map(({ source }) => source.request?.url)).toEqual([site.origin + url])
})

it("Hono's HTTPException answers for a resource, and is reported only as a server's fault", async () => {
  const site = await serveSite({
    a: { resource: (c) => Promise.reject(new HTTPException(Number(c.resourceId) as 404, { message: 'No' })) },
  })
  const response = await site.fetch(`${RESOURCE}&hub-id=404`)
  expect([response.status, await response.text(), site.errors]).toEqual([404, 'No', []])
  expect([(await site.fetch(`${RESOURCE}&hub-id=502`)).status, site.errors.length]).toEqual([502, 1])
})

describe("a resource's body", () => {
  const post = (body: BodyInit) => ({ method: 'POST', body, headers: { 'content-type': 'application/json' } })
  const LARGE = JSON.stringify('x'.repeat(10 * 2 ** 20))
  const resource = async (c: any) =>
    Response.json(
      (await (c.resourceId === 'clone' ? c.request.clone().text() : c.request[c.resourceId]())).length ?? 'bytes',
    )

  it.each(['json', 'text', 'clone'])(
    'is refused past 10 MB by %s, with or without a length, unless the limit is raised',
    async (reader) => {
      const url = `${RESOURCE}&hub-id=${reader}`
      const site = await serveSite({ a: { resource } })
      expect(await site.text(url, post('"é"'))).toBe(reader === 'json' ? '1' : '3')
      for (const body of [LARGE, new Blob([LARGE]).stream()]) {
        const response = await site.fetch(url, post(body))
        expect([response.status, await response.text()]).toEqual([413, expect.stringContaining('limits.textBytes')])
      }
      expect(
        (await (await serveSite({ a: { resource, limits: { textBytes: Infinity } } })).fetch(url, post(LARGE))).status,
      ).toBe(200)
    },
  )

  it('has no limit as bytes', async () => {
    expect(await (await serveSite({ a: { resource } })).text(`${RESOURCE}&hub-id=arrayBuffer`, post(LARGE))).toBe(
      '"bytes"',
    )
  })
})

it('uploads in memory have one limit together, which spares small forms and frees itself', async () => {
  const [reached, held] = [gate(), gate()]
  const action = vi.fn((c) => c.files.get('f') && Promise.all([reached.open(), held.opened]))
  const site = await serveSite({ a: { action } }, { limits: { totalUploadBytes: 100_000 } })
  const upload = () =>
    site.fetch(ACTION, {
      method: 'POST',
      headers: MULTIPART_TYPE,
      body: bytesOf(`${partHead('f', 'f.txt')}${'x'.repeat(150_000)}\r\n--XX--`),
    })
  const first = upload()
  await reached.opened
  expect([(await upload()).status, (await site.post(ACTION, { small: '1' })).status]).toEqual([503, 303])
  expect(site.errors[0]?.error.message).toContain('limits.totalUploadBytes')
  held.open()
  expect([(await first).status, (await upload()).status, action.mock.calls.length]).toEqual([303, 303, 3])
})

describe('cacheBytes bounds real memory, for', () => {
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  const heap = () => [collect(), collect(), process.memoryUsage().heapUsed][2]
  const load = (c: any, length: number) => Buffer.alloc(length, `Article ${c.pathParameters.id}. `).toString()

  it.each<[string, (c: any) => any]>([
    ['the start of a long text', (c) => html`<p>${load(c, 200_000).slice(0, 200)}</p>`],
    [
      'a table of many pieces',
      (c) =>
        html`<table>${Array.from({ length: 100 }, (_, at) => html`<tr><td>${at}</td><td>${c.pathParameters.id}</td><td>${'a'}</td></tr>`)}</table>`,
    ],
    ['an ETag cut from a long text', (c) => c.cache.confirm(load(c, 200_000).slice(0, 40))],
  ])('%s', async (_, render) => {
    const pages = [{ path: '/:id', windows: toWindows({ a: { cache: { seconds: 60, scope: 'public' }, render } }) }]
    const site = await serveSite({}, { pages, limits: { cacheBytes: 4 * 2 ** 20 } })
    await site.text('/0')
    const before = heap()
    for (let id = 1; id <= 600; id++) await site.text(`/${id}`)
    expect(heap() - before).toBeLessThan(8 * 2 ** 20)
    expect(bodyOf(await site.text('/1'))).toBeDefined()
  })
})

it('the default store tells onError, once, that it is ending live sessions', async () => {
  const site = await serveSite({ a: { action: (c) => c.refuseForm({ text: 'No' }) } })
  for (let count = 0; count < 140; count++) await site.post(ACTION, { text: 'x'.repeat(250_000) })
  expect(site.errors.map(({ error }) => error.message)).toEqual([expect.stringContaining('ending live sessions')])
})

it('over HTTP/2, an answer has no header of HTTP/1 that would end the process', async () => {
  const resource = {
    socket: (c: any) => c.upgrade({}),
    plain: () => new Response('', { headers: { connection: 'keep-alive' } }),
  }
  const { portal } = await serveSite(
    { a: { resource, action() {}, limits: { formBytes: 1 } } },
    { upgradeWebSocket: async () => new Response() },
  )
  const server = serve({ fetch: portal.app.fetch, createServer: http2.createServer, hostname: '127.0.0.1', port: 0 })
  await once(server, 'listening')
  const client = http2.connect(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)
  onTestFinished(() => void [client.destroy(), server.close()])
  const statusOf = async (headers: object, body?: string) =>
    (await once(client.request({ ...headers }, { endStream: false }).end(body), 'response'))[0][':status']
  expect([
    await statusOf({ ':path': `${RESOURCE}&hub-id=socket` }),
    await statusOf({ ':path': `${RESOURCE}&hub-id=plain` }),
    await statusOf(
      { ':path': ACTION, ':method': 'POST', 'content-type': 'application/x-www-form-urlencoded' },
      'long=1',
    ),
  ]).toEqual([426, 200, 413])
})
