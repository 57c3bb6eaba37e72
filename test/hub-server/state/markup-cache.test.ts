import { html } from 'hono/html'
import type { PortletDefinition, RenderContext } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { createGate, type Options, openPortal, spyStore, stopClock } from './lab.js'

const PUBLIC = { seconds: -1, scope: 'public' } as const
const ACTION = '/?hub-window=a&hub-do=action'

/** Window `a` shows the number of its render, and then what `show` gives. */
function cached(
  cache: PortletDefinition['cache'],
  show: (c: RenderContext) => unknown = () => '',
  { options = {}, ...more }: Partial<PortletDefinition> & { options?: Options } = {},
) {
  let renders = 0
  const a: PortletDefinition = { name: 'a', cache, render: (c) => html`${++renders}${show(c)}`, action() {}, ...more }
  const other: PortletDefinition = {
    name: 'other',
    render: () => '',
    action: (c) => c.publish(c.parameters.getValue('event', 'none')),
  }
  const pages: Options['pages'] = [
    { path: '/', windows: { a, other } },
    { path: '/twins/:id', windows: { a, b: a } },
  ]
  const { visitor, portal } = openPortal({ pages, ...options })
  const browser = (login?: string) => {
    const who = visitor(login)
    return Object.assign(who, { see: (url = '/', headers = {}) => who.window(url, 'a', { headers }) })
  }
  return { browser, portal, a }
}

describe('time', () => {
  test.each([
    [60, ['1', '1', '2', '3']],
    [-1, ['1', '1', '1', '1']],
    [0, ['1', '2', '3', '4']],
    [undefined, ['1', '2', '3', '4']],
  ])('cache: %s', async (cache, expected) => {
    const wait = stopClock()
    const ann = cached(cache).browser('ann')
    const seen = []
    for (const seconds of [0, 59, 1, 1e7]) {
      wait(seconds)
      seen.push(await ann.see())
    }
    expect(seen).toEqual(expected)
  })

  test('a render may choose its own time', async () => {
    const ann = cached(60, (c) => void Object.assign(c.cache, { seconds: 0 })).browser('ann')
    expect([await ann.see(), await ann.see()]).toEqual(['1', '2'])
  })

  test('an ETag confirms expired markup for another period, until it changes', async () => {
    const wait = stopClock()
    let version = 'v1'
    let calls = 0
    const render = (c: RenderContext) => (++calls && c.cache.confirm(version) ? undefined : `${version} call ${calls}`)
    const ann = cached(60, undefined, { render }).browser('ann')
    await ann.see()
    wait(60)
    expect([await ann.see(), await ann.see(), calls]).toEqual(['v1 call 1', 'v1 call 1', 2])
    version = 'v2'
    wait(60)
    expect(await ann.see()).toBe('v2 call 3')
    await ann.post(ACTION)
    expect(await ann.see()).toBe('v2 call 4')
  })
})

describe('scope', () => {
  test('private, the default, is for one user with the same roles', async () => {
    const { browser } = cached({ seconds: 60 })
    const seen = []
    for (const login of ['ann', 'bob', 'ann', 'ann+admin', undefined, undefined]) seen.push(await browser(login).see())
    expect(seen).toEqual(['1', '2', '1', '3', '4', '5'])
  })

  test("private is for one visitor's session", async () => {
    const { browser } = cached(60, undefined, { action: (c) => c.session.set('n', 1) })
    const [first, second] = [browser(), browser()]
    for (const who of [first, second]) await who.post(ACTION)
    expect([await first.see(), await second.see(), await first.see()]).toEqual(['1', '2', '1'])
  })

  test('public is for all', async () => {
    const { browser } = cached(PUBLIC)
    expect([await browser('ann').see(), await browser('bob').see(), await browser().see()]).toEqual(['1', '1', '1'])
  })

  test.each<[string, (c: RenderContext) => unknown]>([
    ['user', (c) => c.user],
    ['isUserInRole', (c) => c.isUserInRole('admin')],
    ['session', (c) => c.session.get('n')],
    ['an authenticated URL', (c) => c.renderUrl({ authenticated: true })],
  ])('public becomes private when a render uses %s', async (_, use) => {
    const { browser } = cached(PUBLIC, (c) => void use(c))
    const seen = []
    for (const login of [undefined, 'ann', 'bob', 'ann', undefined]) seen.push(await browser(login).see())
    expect(seen).toEqual(['1', '2', '3', '2', '4'])
  })
})

describe('what drops the entries', () => {
  test("an action on the window, even one that fails, drops everyone's", async () => {
    const { browser } = cached(60, undefined, { action: () => Promise.reject(new Error('Half done')) })
    const ann = browser('ann')
    await ann.see()
    await browser('bob').post(ACTION)
    expect([await ann.see(), await ann.see()]).toEqual(['2', '2'])
  })

  test("an event that the window handles does, and another window's action doesn't", async () => {
    const who = cached(PUBLIC, undefined, { events: { ping() {} } }).browser()
    await who.see()
    await who.post('/?hub-window=other&hub-do=action')
    expect(await who.see()).toBe('1')
    await who.post('/?hub-window=other&hub-do=action', { event: 'ping' })
    expect(await who.see()).toBe('2')
  })

  test('preferences that a resource stores do', async () => {
    const { browser } = cached(PUBLIC, undefined, {
      async resource(c) {
        c.preferences.setValue('x', '1')
        await c.preferences.store()
        return new Response()
      },
    })
    await browser().see()
    await browser('ann').post('/?hub-window=a&hub-do=resource')
    expect(await browser().see()).toBe('2')
  })

  test("the hub's reply to an action has fresh markup", async () => {
    const ann = cached(60).browser('ann')
    await ann.see()
    const reply = await (await ann.post(`${ACTION}&hub-reply=markup`, { 'hub-call': '{}' })).json()
    expect(reply.windows[0].markup).toContain('"portlet-body">2<')
  })

  test('a new version of the portlet does', async () => {
    const { browser, portal, a } = cached(PUBLIC)
    await browser().see()
    await portal.deploy({ portlets: [{ ...a }] })
    expect(await browser().see()).toBe('2')
  })

  test('the limit in bytes drops the least recently used', async () => {
    const who = cached(PUBLIC, () => ' '.repeat(10_000), { options: { limits: { cacheBytes: 50_000 } } }).browser()
    const seen = []
    for (const n of [1, 2, 1, 3, 1, 2]) seen.push(Number(await who.see(`/?a.n=${n}`)))
    expect(seen).toEqual([1, 2, 1, 3, 1, 4])
  })
})

describe('no wrong hit', () => {
  test.each(['/?a.n=1', '/?*.shared=1', '/?a:mode=edit', '/?a:state=maximized', '/twins/1'])('for %s', async (url) => {
    const who = cached(PUBLIC, undefined, { modes: ['edit'], publicParameters: ['shared'] }).browser()
    expect([await who.see(), await who.see(url), await who.see()]).toEqual(['1', '2', '1'])
  })

  test('for another window, path parameter or locale', async () => {
    const who = cached(PUBLIC, (c) => ` ${c.namespace} ${c.pathParameters.id} ${c.locale}`).browser()
    await who.see('/twins/1', { 'accept-language': 'de' })
    expect(await who.window('/twins/1', 'b', { headers: { 'accept-language': 'de' } })).toBe('2 b 1 de')
    expect(await who.see('/twins/2', { 'accept-language': 'de' })).toBe('3 a 2 de')
    expect(await who.see('/twins/1', { 'accept-language': 'fr' })).toBe('5 a 1 fr')
  })

  test("another window's state counts only for a render that made a URL", async () => {
    const plain = cached(PUBLIC).browser()
    expect([await plain.see(), await plain.see('/?other.n=1')]).toEqual(['1', '1'])
    for (const url of ['renderUrl', 'actionUrl', 'resourceUrl'] as const) {
      const who = cached(PUBLIC, (c) => c[url]()).browser()
      const first = await who.see()
      expect([await who.see('/?other.n=1'), await who.see()]).toEqual([expect.stringMatching(/^2.*other\.n=1/), first])
    }
  })

  test('for another public address', async () => {
    const options = { allowedOrigins: ['http://app.test'] }
    const who = cached(PUBLIC, (c) => c.renderUrl(), { options }).browser()
    await who.see()
    expect(await who.see('http://one.test/', { origin: 'http://app.test' })).toMatch(/^2http:\/\/one\.test/)
    expect(await who.see('http://two.test/', { origin: 'http://app.test' })).toMatch(/^3http:\/\/two\.test/)
  })

  test.each(['nonce', 'request'] as const)("a render that read %s isn't cached", async (name) => {
    const ann = cached(60, (c) => void c[name], { options: { nonce: () => crypto.randomUUID() } }).browser('ann')
    expect([await ann.see(), await ann.see()]).toEqual(['1', '2'])
  })

  test("for another user's preferences", async () => {
    const { browser } = cached(PUBLIC, (c) => c.preferences.getValue('x', ''), {
      action(c) {
        c.preferences.setValue('x', ' private')
        return c.preferences.store()
      },
    })
    await browser('ann').post(ACTION)
    expect([await browser('ann').see(), await browser('bob').see()]).toEqual(['1 private', '2'])
  })

  test('for preferences that a filter has set for this user', async () => {
    const { browser } = cached(PUBLIC, (c) => c.preferences.getValue('name'), {
      filters: [(c, next) => c.preferences.setValue('name', c.user!.id) ?? next()],
    })
    expect([await browser('ann').see(), await browser('bob').see()]).toEqual(['1ann', '2bob'])
  })

  test('for a session that has changed', async () => {
    const ann = cached(60, (c) => c.session.get('n', 'application'), {
      head: (c) => c.session.set('n', c.request.headers.get('x-n'), 'application'),
    }).browser('ann')
    expect([await ann.see('/', { 'x-n': 'a' }), await ann.see('/', { 'x-n': 'b' })]).toEqual(['1a', '2b'])
  })

  test('for a session that changed while the render ran', async () => {
    let change = true
    const a: PortletDefinition = {
      name: 'a',
      cache: 60,
      async render(c) {
        const n = c.session.get('n', 'application')
        await new Promise(setImmediate)
        return `n=${n}`
      },
    }
    const b: PortletDefinition = {
      name: 'b',
      renderData: true,
      render: () => '',
      resource: (c) => new Response(String(change && c.session.set('n', 1, 'application'))),
    }
    const ann = openPortal({ pages: [{ path: '/', windows: { a, b } }] }).visitor('ann')
    expect(await ann.window('/', 'a')).toBe('n=undefined')
    change = false
    expect(await ann.window('/', 'a')).toBe('n=1')
  })

  test('from a render that an action overtook', async () => {
    const gate = createGate()
    const who = cached(PUBLIC, () => gate.pass()).browser()
    const slow = who.see()
    await gate.reached
    await who.post(ACTION)
    gate.open()
    expect([await slow, await who.see()]).toEqual(['1', '2'])
  })

  test('from a render that gave up because its client left', async () => {
    const client = new AbortController()
    const who = cached(PUBLIC, (c) => (c.signal.aborted ? ' gave up' : ' whole')).browser()
    client.abort()
    await who.text('/', { signal: client.signal })
    expect(await who.see()).toBe('2 whole')
  })

  test('from a render that ran out of time', async () => {
    const gate = createGate()
    const who = cached(PUBLIC, () => gate.pass(), { options: { limits: { handlerMs: 20 } } }).browser()
    expect(await who.see()).toContain('portlet-error')
    gate.open()
    await new Promise(setImmediate)
    expect(await who.see()).toBe('2')
  })
})

test('filters run around a hit', async () => {
  const { browser } = cached(PUBLIC, undefined, { filters: [async (c, next) => html`${await next()} ${c.user?.id}`] })
  expect([await browser('ann').see(), await browser('bob').see()]).toEqual(['1 ann', '1 bob'])
})

test('an action on a window without a cache writes nothing', async () => {
  const store = spyStore()
  await cached(undefined, undefined, { options: { store } }).browser().post(ACTION)
  expect(store.write).not.toHaveBeenCalled()
})
