import { execFileSync } from 'node:child_process'
import { Hono } from 'hono'
import { type ConnectOptions, connect } from 'portlet-hub'
import { createPortal } from 'portlet-hub/server'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { delivered, listenTo, memoryRouter, STATE, stateOf, thrownBy } from '../support/hub-clients.js'
import { hubPortal } from '../support/hub-portal.js'
import { listen } from '../support/listen.js'

async function serveShop() {
  const { options, actions } = hubPortal()
  const requests: Request[] = []
  const app = new Hono()
    .use((c, next) => {
      requests.push(c.req.raw)
      return next()
    })
    .get('/other', (c) => c.html('<p>Another page</p>'))
    .get('/guarded', (c) => c.redirect('/login'))
    .get('/stalled', () => new Promise<Response>(() => {}))
    .route('/portal', createPortal(options).app)
  const { origin, close } = await listen(app)
  onTestFinished(close)
  const open = async (query = '', options?: ConnectOptions) => {
    const hub = await connect(`${origin}/portal/shop${query}`, options)
    onTestFinished(hub.destroy)
    return listenTo(await hub.register('a'))
  }
  return { origin, requests, actions, open, close }
}

test('importing the package under Node adds no global of its own and starts no timer', async () => {
  // In a process of its own, since this one has imported the package already.
  const script = `
    await import('nanostores')
    const before = Reflect.ownKeys(globalThis)
    let timers = 0
    globalThis.setTimeout = globalThis.setInterval = () => timers++
    await import('portlet-hub')
    await import('portlet-hub/dom')
    console.log(JSON.stringify([Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)).map(String), timers]))`
  expect(
    JSON.parse(execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' })),
  ).toEqual([[], 0])
  const exported = await import('portlet-hub')
  expect(Object.keys(exported).sort()).toEqual(['connect', 'createHub', 'defineClient', 'register'])
  await expect(exported.register('a')).rejects.toThrow('connect(url)')
})

describe('connect, with no DOM,', () => {
  test('reads the state from the URL, and runs every kind of operation', async () => {
    const shop = await serveShop()
    const a = await shop.open('?a.x=1&*.color=red#part')
    expect(a.$state.get()).toEqual(stateOf({ x: ['1'], color: ['red'] }))
    await a.setRenderState(stateOf({ y: ['2'] }))
    expect(shop.requests).toHaveLength(1)
    await a.action({ 'set.z': ['3'] })
    const { url, setPageState } = await a.startPartialAction({ 'set.y': ['4'] })
    setPageState(await (await fetch(url, { method: 'POST' })).text())
    await a.whenIdle()
    expect((await (await fetch(await a.createResourceUrl())).json()).state).toEqual({ y: ['4'], z: ['3'] })
  })

  test('gives renderData, and hubs that are independent', async () => {
    const { origin } = await serveShop()
    const seen: unknown[] = []
    for (const n of ['1', '2']) {
      const data = await (await connect(new URL(`/portal/shop?data.n=${n}`, origin))).register('data')
      data.addEventListener(STATE, (_, __, renderData) => seen.push(renderData?.content))
      await delivered(data)
    }
    expect(seen).toEqual(['n=1', 'n=2'])
  })

  test('sends headers and credentials with each request, and asks a function each time', async () => {
    const shop = await serveShop()
    const fetched = vi.spyOn(globalThis, 'fetch')
    onTestFinished(() => fetched.mockRestore())
    let count = 0
    const a = await shop.open('', { credentials: 'include', headers: async () => ({ authorization: `t${++count}` }) })
    await a.action()
    await a.startPartialAction()
    expect(shop.requests.map(({ headers }) => headers.get('authorization'))).toEqual(['t1', 't2', 't3'])
    expect(fetched.mock.calls.map(([, init]) => init?.credentials)).toEqual(Array(3).fill('include'))
  })

  test('keeps its own content type', async () => {
    const shop = await serveShop()
    const a = await shop.open('', { headers: { 'Content-Type': 'application/json' } })
    await a.action({ x: ['1'] })
    expect(shop.actions[0]!.parameters).toEqual({ x: ['1'] })
  })

  test('forgives malformed escapes and control keys, as a page does', async () => {
    const a = await (await serveShop()).open('?sale=100%&a.x=%zz&hub%2Ddo=action&hub-window=a')
    expect(a.$state.get().parameters).toEqual({ x: ['%zz'] })
  })

  test('starts from a router’s address, and keeps the app’s parameters from the portal', async () => {
    const shop = await serveShop()
    const history = memoryRouter('/app?code=secret%&a.x=1')
    const a = await shop.open('', { history })
    await a.action({ 'set.y': ['2'] })
    expect(history.entries).toEqual(['/app?a.x=1&code=secret%', '/app?a.x=1&a.y=2&code=secret%'])
    expect(shop.requests.map(({ url }) => url).join()).not.toContain('secret')
  })

  test('puts the state of its URL before the router’s', async () => {
    const history = memoryRouter('/app?a.x=1')
    await (await serveShop()).open('?a.x=2', { history })
    expect(history.entries).toEqual(['/app?a.x=2'])
  })

  test('rejects with a code that tells the failures apart', async () => {
    const { origin, close } = await serveShop()
    const codeOf = (path: string, options?: ConnectOptions) => connect(origin + path, options).catch(({ code }) => code)
    expect(await codeOf('/portal/missing')).toBe('http')
    expect(await codeOf('/other')).toBe('unreadable')
    expect(await codeOf('/guarded')).toBe('login')
    expect(await codeOf('/stalled', { timeout: 20 })).toBe('timeout')
    expect(await codeOf('/portal/shop', { timeout: 20, headers: () => new Promise(() => {}) })).toBe('timeout')
    await close()
    expect(await codeOf('/portal/shop')).toBe('network')
  })

  test('gives what its headers function threw as the cause', async () => {
    const cause = new Error('No token')
    const failed = (await serveShop()).open('', { headers: () => Promise.reject(cause) })
    await expect(failed).rejects.toMatchObject({ code: 'network', cause })
  })

  test('throws a TypeError at once for a wrong call', async () => {
    const url = `${(await serveShop()).origin}/portal/shop`
    const options = [null, 'x', { history: true }, { history: {} }, { timeout: 0 }, { timeout: '5' }]
    for (const args of [[], [1], ['/portal/shop'], ...options.map((each) => [url, each])]) {
      expect(thrownBy(() => (connect as any)(...args))).toBe('TypeError')
    }
  })
})
