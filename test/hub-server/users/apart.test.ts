import { Hono } from 'hono'
import { raw } from 'hono/html'
import Database from 'libsql'
import { connect } from 'portlet-hub'
import { sqliteStore } from 'portlet-hub/sqlite'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { serveSite, toWindows } from '../../support/endpoint.js'
import { Visitor } from '../../support/visitor.js'
import { ACTION, cart, openServer } from '../actions/submits.js'
import { openPortal, spyStore } from '../state/lab.js'

const RESOURCE = '/?hub-window=a&hub-do=resource'

describe('what was served to one user', () => {
  test.each([undefined, 60, { seconds: 60, scope: 'public' as const }])(
    'as a plain form (cache: %j) runs for nobody else',
    async (cache) => {
      const action = vi.fn()
      const render = vi.fn((c) => raw(c.actionUrl()))
      const { browser } = openServer({ a: { action, render, cache } })
      const urls = {
        bob: await browser('bob').window('/', 'a'),
        ann: await browser('ann').window('/', 'a'),
        visitor: await browser().window('/', 'a'),
      }
      const send = async (url: string | undefined, login?: string) =>
        (await browser(login).post(url!)).headers.get('location') ?? 'refused'
      expect(render).toHaveBeenCalledTimes(typeof cache === 'object' ? 1 : 3)
      expect([await send(urls.ann, 'bob'), await send(urls.bob, 'ann'), await send(urls.ann)]).toEqual([
        'refused',
        'refused',
        expect.stringContaining('/login'),
      ])
      expect(action).not.toHaveBeenCalled()
      expect([await send(urls.ann, 'ann'), await send(urls.visitor, 'bob'), await send(ACTION, 'bob')]).toEqual([
        '/',
        '/',
        '/',
      ])
    },
  )

  test('as a page runs no action of the hub, and gets no token', async () => {
    const action = vi.fn()
    const { browser } = openServer({ a: { action } })
    const query = `&hub-page=${await browser('ann').stamp()}`
    expect((await browser('bob').submit({ query })).error).toMatchObject({
      status: 409,
      message: expect.stringContaining('another user'),
    })
    expect((await browser('bob').post(`/?hub-window=a&hub-do=token${query}`)).status).toBe(409)
    expect(action).not.toHaveBeenCalled()
  })

  test("as an app runs for nobody else, but follows the app's own login", async () => {
    const ran: unknown[] = []
    const who = openServer({
      a: {
        action: (c) =>
          c.parameters.getValue('as') ? c.login(c.parameters.getValue('as', ''), 'secret') : ran.push(c.user?.id),
      },
    }).browser('ann')
    vi.stubGlobal('fetch', (url: string, init: RequestInit) => who.fetch(url, init))
    onTestFinished(() => void vi.unstubAllGlobals())
    const a = await (await connect('http://localhost/')).register('a')
    a.$state.listen(() => {})
    await a.action({ as: ['bob'] })
    await a.action()
    who.cookies.set('login', 'ann')
    await expect(a.action()).rejects.toMatchObject({ status: 409 })
    expect(ran).toEqual(['bob'])
  })
})

test("a partial action's token is tied to the path parameters", async () => {
  const action = vi.fn()
  const who = openPortal({ pages: [{ path: '/:id', windows: toWindows({ a: { action } }) }] }).visitor()
  const { token } = await (await who.post('/1?hub-window=a&hub-do=token')).json()
  const statusAt = async (path: string) =>
    (await who.fetch(`${path}?hub-window=a&hub-do=partial&hub-token=${token}`)).status
  expect([await statusAt('/2'), await statusAt('/1'), action.mock.calls.length]).toEqual([403, 200, 1])
})

describe('another spelling of a path', () => {
  const pages = (render: () => string) =>
    ['/', '/admin/pay', '/me@home', '/orders/:id'].map((path) => ({
      path,
      windows: toWindows({ a: { render, action: render } }),
    }))

  test.each([
    ['/portal', '/portal//admin/pay', '/portal/admin/pay'],
    ['/portal', '/portal/admin//pay?a.x=1', '/portal/admin/pay?a.x=1'],
    ['/portal', '/portal/admin/pay/', '/portal/admin/pay'],
    ['/portal', '/portal//', '/portal'],
    ['/portal', '/portal/me%40home', '/portal/me@home'],
    ['/portal', '/portal//_hub/portlet-hub.js', '/portal/_hub/portlet-hub.js'],
    ['/', '//admin/pay', '/admin/pay'],
    ['/', '//orders/a%2Fb/', '/orders/a%2Fb'],
  ])('at the mount %s, %s gets a 308 to %s, which is served', async (mount, path, location) => {
    const render = vi.fn(() => '')
    const site = await serveSite({}, { mount, pages: pages(render) })
    for (const response of [await site.fetch(path), await site.post(path)])
      expect([response.status, response.headers.get('location')]).toEqual([308, location])
    expect(render).not.toHaveBeenCalled()
    expect((await site.fetch(location)).status).toBe(200)
  })

  test('still works for connect', async () => {
    const site = await serveSite({}, { over: 'HTTP', mount: '/portal', pages: pages(() => '') })
    expect((await connect(`${site.origin}/portal/admin/pay/`)).windows).toEqual(['a'])
  })
})

describe('a shared cache', () => {
  const PUBLIC = { 'cache-control': 'public, max-age=60', 'cdn-cache-control': 'max-age=60' }
  const headersOf = ({ headers }: Response) => [headers.get('cache-control'), headers.get('cdn-cache-control')]
  const news = { head: (c: any) => void Object.entries(PUBLIC).map(([name, value]) => c.setHeader(name, value)) }

  test("may keep a new visitor's page", async () => {
    expect(headersOf(await openServer({ news }).browser().fetch('/'))).toEqual(Object.values(PUBLIC))
  })

  test.each<[string, string | undefined, object, object?]>([
    ["a user's page", 'ann', {}],
    ['a page that starts a session', undefined, { head: (c: any) => c.session.set('n', 1) }],
    ['a page that sets a cookie', undefined, { head: (c: any) => c.setCookie('n', '1') }],
    ['a page for someone with a cookie', undefined, {}, { cookie: 'basket=1' }],
  ])('may not keep %s', async (_, login, other, headers) => {
    expect(
      headersOf(
        await openServer({ news, other })
          .browser(login)
          .fetch('/', { headers: headers as never }),
      ),
    ).toEqual(['no-store', null])
  })

  test.each<[string, boolean, (c: any) => unknown, object?]>([
    ['reads nothing', true, () => {}],
    ['reads a preference that all share', true, (c) => c.preferences.getValue('x')],
    ['reads the user', false, (c) => c.user],
    ['reads the user, from the cache too', false, (c) => c.user, { cache: 60 }],
    ['reads the session', false, (c) => c.session.get('skus')],
    ['names the user in a URL', false, (c) => c.actionUrl()],
    ['is guarded', false, () => {}, { roles: ['staff'] }],
  ])('for a resource that %s, its word counts: %s', async (_, isPublic, read, more) => {
    const resource = (c: any) => new Response(`${void read(c)}`, { headers: PUBLIC })
    const who = openServer({ a: { ...cart, resource, ...more } }).browser('ann+staff')
    await who.post(ACTION)
    for (const _ of [1, 2]) {
      const response = await who.fetch(RESOURCE)
      await response.text()
      expect(headersOf(response)).toEqual(isPublic ? Object.values(PUBLIC) : ['private, max-age=60', null])
    }
  })

  test("may not keep a resource that carries the portal's cookie", async () => {
    const who = openServer({ a: { ...cart, resource: () => new Response('', { headers: PUBLIC }) } }).browser()
    await who.post(ACTION)
    who.cookies.set('login', 'ann')
    const response = await who.fetch(RESOURCE)
    expect([response.headers.has('set-cookie'), ...headersOf(response)]).toEqual([true, 'private, max-age=60', null])
  })
})

describe("a logout ends the session's streams", () => {
  const resource = () => new Response(new ReadableStream(), { headers: { 'content-type': 'text/event-stream' } })
  const a = { resource, action: (c: any) => (c.parameters.getValue('out') ? c.logout() : c.session.set('n', 1)) }

  test.each([
    ['on the same server', 0, true],
    ['on another server', 1, true],
    ['that were opened with no session', 1, false],
  ])('%s, and not those of other browsers', async (_, server, hasSession) => {
    const store = spyStore()
    const servers = [1, 2].map(() => openServer({ a }, { store }))
    const ended: string[] = []
    const browsers = await Promise.all(['ann', 'ann', 'bob'].map((login) => servers[0]!.browser(login)))
    for (const [at, who] of browsers.entries()) {
      if (at || hasSession) await who.post(ACTION)
      const reader = (await servers[server]!.browser(who).fetch(RESOURCE)).body!.getReader()
      onTestFinished(() => reader.cancel())
      reader.read().then(() => ended.push(`${at}`))
    }
    await browsers[0]!.post(ACTION, { out: '1' })
    await expect.poll(() => ended, { timeout: 10_000 }).toEqual(['0'])
  })
})

describe('scope', () => {
  const invoice = {
    modes: ['config'],
    cache: { seconds: 60, scope: 'public' as const },
    async action(c: any) {
      c.session.set('seen', c.parameters.getValue('payee'))
      c.preferences.setValue('payee', c.parameters.getValue('payee'))
      await c.preferences.store()
    },
    render: (c: any) => `${c.preferences.getValue('payee')} ${c.session.get('seen')}`,
  }
  const portal = (options: object) =>
    openPortal({ pages: [{ path: '/', windows: toWindows({ a: invoice }) }], ...options })

  test.each(['a function', 'strings'])(
    'as %s keeps configuration, preferences and sessions apart in one browser',
    async (kind) => {
      const store = sqliteStore(new Database(':memory:'))
      const app = new Hono()
      if (kind === 'a function')
        app.route('/:tenant', portal({ store, scope: async (c: any) => c.req.param('tenant') }).portal.app)
      else for (const scope of ['north', 'south']) app.route(`/${scope}`, portal({ store, scope }).portal.app)
      const who = new Visitor(app.request, 'boss+admin')
      await who.post('/north?a:mode=config&hub-window=a&hub-do=action', { payee: 'N' })
      expect(await who.window('/south', 'a')).toBe('undefined undefined')
      await who.post('/south?hub-window=a&hub-do=action', { payee: 'S' })
      expect([await who.window('/north', 'a'), await who.window('/south', 'a')]).toEqual(['N N', 'S S'])
    },
  )

  test('keeps the cache apart at one address', async () => {
    let renders = 0
    const who = openServer(
      { a: { cache: invoice.cache, render: () => ++renders } },
      { scope: (c) => c.req.header('x-tenant') },
    ).browser()
    const shown: unknown[] = []
    for (const tenant of ['north', 'south', 'north'])
      shown.push(await who.window('/', 'a', { headers: { 'x-tenant': tenant } }))
    expect(shown).toEqual(['1', '2', '1'])
  })

  test('that a function fails to give fails the request', async () => {
    const { visitor, errors } = portal({ scope: () => undefined })
    expect([(await visitor().fetch('/')).status, String(errors)]).toEqual([
      500,
      expect.stringContaining('"scope" option'),
    ])
  })
})
