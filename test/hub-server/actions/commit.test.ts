import Database from 'libsql'
import type { ActionContext, Store } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { describe, expect, test, vi } from 'vitest'
import { bodyOf } from '../../support/endpoint.js'
import { hostHooks } from '../../support/visitor.js'
import { createGate, spyStore } from '../state/lab.js'
import { ACTION, cart, newKey, openServer } from './submits.js'

const fail = () => Promise.reject(new Error('planned'))

describe('an action that fails', () => {
  test.each<[string, (c: ActionContext) => unknown]>([
    ['throws', fail],
    ['redirects to a bad URL', (c) => c.redirect('//elsewhere')],
    ['makes the address too long', (c) => c.state.setValue('long', 'x'.repeat(9000))],
    ['runs out of time', () => new Promise(() => {})],
  ])('because it %s logs nobody in, and keeps no session change or refused form', async (_, last) => {
    const action = async (c: ActionContext) => {
      if (c.parameters.getValue('sku')) return (cart.action as any)(c)
      await c.login('ann', 'secret')
      c.session.set('skus', [])
      c.refuseForm({ name: 'No' })
      return last(c)
    }
    const render = (c: any) => `${c.user?.id} ${c.session.get('skus')} ${c.form.getError('name')}`
    const who = openServer({ a: { action, render } }, { limits: { handlerMs: 200 } }).browser()
    await who.post(ACTION, { sku: 'tea' })
    const response = await who.post(ACTION)
    expect([response.status > 400, response.headers.getSetCookie()]).toEqual([true, []])
    expect(await who.window('/', 'a')).toBe('undefined tea undefined')
  })

  test('logs nobody out', async () => {
    const who = openServer({ a: { action: (c) => c.logout().then(fail) } }).browser('ann')
    await who.post(ACTION)
    expect(who.cookies.get('login')).toBe('ann')
  })

  test.each<[string, (c: any) => unknown]>([
    ['sets it on c.res', (c) => c.res.headers.append('set-cookie', 'login=ann')],
    ['sets it and never returns', (c) => new Promise(() => c.header('set-cookie', 'login=ann', { append: true }))],
  ])('sends no cookie of a login hook that %s', async (_, set) => {
    const login = async (c: any) => (await set(c)) ?? { id: 'ann', roles: [] }
    const user = (c: any) => void c.header('set-cookie', 'host=1', { append: true })
    const { browser } = openServer(
      { a: { action: (c) => c.login('', '').then(fail) } },
      { login: login as never, user, limits: { handlerMs: 20 } },
    )
    expect((await browser().post(ACTION)).headers.getSetCookie()).toEqual(['host=1'])
  })

  test('still drops its cache entries', async () => {
    let renders = 0
    const who = openServer({
      a: { cache: { seconds: 60, scope: 'public' }, render: () => ++renders, action: fail },
    }).browser()
    expect([await who.window('/', 'a'), await who.window('/', 'a')]).toEqual(['1', '1'])
    await who.post(ACTION)
    expect(await who.window('/', 'a')).toBe('2')
  })

  test('shows a browser without the hub the page, the message and what was typed, once', async () => {
    const action = (c: ActionContext) => {
      c.refuseForm({}, { omit: ['password'] })
      return fail()
    }
    const who = openServer({
      a: { action, render: (c) => `[${c.form.getValue('text')}${c.form.getValue('password')}]` },
      b: {},
    }).browser()
    const response = await who.fetch(ACTION, {
      method: 'POST',
      headers: { accept: 'text/html' },
      body: new URLSearchParams({ text: '<draft>', password: 'p' }),
    })
    const page = await response.text()
    expect([response.status, bodyOf(page), bodyOf(page, 'b')]).toEqual([500, '[&lt;draft&gt;]', 'b'])
    expect(page).toContain('role="alert">That didn&#39;t work.<')
    expect(await who.window('/', 'a')).toBe('[]')
  })
})

describe('a store that fails after the action has run', () => {
  async function withFailures(count: number, a: object) {
    const store = spyStore()
    const server = openServer({ a: { ...cart, ...a } }, { store })
    const who = server.browser('ann')
    await who.submit({ fields: { sku: 'first' } })
    for (let made = 0; made < count; made++) store.write.mockImplementationOnce(fail)
    return { ...server, who }
  }

  test.each([undefined, 60])('once gets the commit again (cache: %s)', async (cache) => {
    const { who, errors } = await withFailures(1, { cache })
    expect((await who.post(ACTION, { sku: 'tea' })).status).toBe(303)
    expect([await who.window('/', 'a'), errors.length]).toEqual(['first,tea', 1])
  })

  test('for good gives an answer that invites no second run, also to a retry, and frees the turn', async () => {
    const action = vi.fn(cart.action as any)
    const { who } = await withFailures(4, { action })
    const key = newKey()
    const { error } = await who.submit({ key, fields: { sku: 'tea' } })
    expect(error).toMatchObject({ code: 'unsure', final: true, message: expect.stringContaining('has run') })
    expect((await who.submit({ key, age: 1, fields: { sku: 'tea' } })).error).toEqual(error)
    expect(action).toHaveBeenCalledTimes(2)
    expect((await who.submit()).error).toBeUndefined()
  })

  test('in preferences.store() invites none either', async () => {
    const action = (c: ActionContext) => {
      c.preferences.setValue('x', '1')
      return c.preferences.store()
    }
    const response = await (await withFailures(1, { action })).who.post(ACTION)
    expect([response.status, response.headers.get('retry-after'), await response.text()]).toEqual([
      503,
      null,
      expect.stringContaining('may have run in part'),
    ])
  })

  test("in a head's write, after the commit, doesn't fail the action", async () => {
    const { who } = await withFailures(1, {
      action: (c: any) => c.state.setValue('n', '1'),
      head: (c: any) => c.session.set('seen', 1),
    })
    expect(await who.submit()).toMatchObject({ state: 'a.n=1', windows: [{ markup: expect.any(String) }] })
  })

  test('in its answer alone, though the commit was made, is found out from the receipt', async () => {
    const database = new Database(':memory:')
    let isArmed = false
    const exec = (sql: string) => {
      database.exec(sql)
      if (!isArmed || sql !== 'COMMIT') return
      isArmed = false
      throw new Error('The connection was reset')
    }
    const action = async (c: ActionContext) => {
      await (cart.action as any)(c)
      isArmed = true
    }
    const who = openServer(
      { a: { ...cart, action } },
      { store: sqliteStore({ exec, prepare: (sql) => database.prepare(sql) }) },
    ).browser('ann')
    expect((await who.submit({ fields: { sku: 'tea' } })).error).toBeUndefined()
    expect(await who.window('/', 'a')).toBe('tea')
  })
})

test("a page's function that throws after the commit doesn't fail the action", async () => {
  let hasRun = false
  const a = { name: 'a', render: () => '', action: () => (hasRun = true) }
  const { browser, errors } = openServer({}, { pages: [{ path: '/', windows: () => (hasRun ? fail() : { a }) }] })
  const who = browser()
  expect(await who.submit({ query: `&hub-page=${await who.stamp()}` })).toEqual({
    hub: 1,
    state: '',
    windows: [{ id: 'a' }],
  })
  expect(String(errors)).toContain('planned')
})

test('the commit comes before any render', async () => {
  const gate = createGate()
  const render = (c: any) => (c.request.method === 'POST' ? gate.pass() : (cart.render as any)(c))
  const who = openServer({ a: { ...cart, render } }, { limits: { turnMs: 50 } }).browser('ann')
  await who.post(ACTION, { sku: 'first' })
  const slow = who.submit({ fields: { sku: 'tea' } })
  await gate.reached
  expect((await who.post(ACTION, { sku: 'rye' })).status).toBe(303)
  expect(await who.window('/', 'a')).toBe('first,tea,rye')
  gate.open()
  await slow
})

test.each<[string, (store: Store, write: Store['write']) => Store]>([
  ['a spread', (store, write) => ({ ...store, write })],
  ['a prototype', (store, write) => Object.assign(Object.create(store), { write })],
  [
    'a proxy',
    (store, write) => new Proxy(store, { get: (target: any, name) => (name === 'write' ? write : target[name]) }),
  ],
  ['an assignment', (store, write) => Object.assign(store, { write })],
])("a wrapper's own method, given by %s, is not bypassed", async (_, wrap) => {
  const store = sqliteStore(new Database(':memory:'))
  const write = vi.fn(store.write)
  const who = openServer({ a: cart }, { store: wrap(store, write) }).browser('ann')
  await who.submit({ fields: { sku: 'tea' } })
  expect(write.mock.calls.map(([, changes]) => [...changes.values()])).toEqual([['["tea"]', '"ann"']])
})

describe('a forgotten await', () => {
  test.each<[string, (c: any) => unknown]>([
    ['login', (c) => c.login('', '')],
    ['logout', (c) => c.logout()],
    ['authenticate', (c) => c.authenticate()],
    ['bind', (c) => c.bind({ '~standard': { validate: fail } })],
  ])('on a %s that fails is reported', async (_, call) => {
    const { browser, errors } = openServer(
      { a: { action: (c) => void call(c) } },
      { login: fail, logout: fail, authenticate: fail },
    )
    await browser().post(ACTION)
    expect(String(errors)).toBe('Error: planned')
  })

  test('is not reported where the handler has caught the failure', async () => {
    const { browser, errors } = openServer({ a: { action: (c) => c.login('', '').catch(() => {}) } }, { login: fail })
    expect([(await browser().post(ACTION)).status, errors]).toEqual([303, []])
  })

  test('on a slow logout still logs out', async () => {
    const logout = (c: any) => new Promise((resume) => setTimeout(resume, 20)).then(() => hostHooks.logout(c))
    const who = openServer({ a: { action: (c) => void c.logout() } }, { logout }).browser('ann')
    await who.post(ACTION)
    expect([...who.cookies]).toEqual([])
  })

  test("on readFile or a resource's json is no unhandled rejection", async () => {
    const resource = (c: any) => new Response(void [c.application.readFile(7), c.request.json()])
    const response = await openServer({ a: { resource } })
      .browser()
      .fetch('/?hub-window=a&hub-do=resource', { method: 'POST', body: '{' })
    await new Promise((resume) => setTimeout(resume, 10))
    expect(response.status).toBe(200)
  })
})

test('a store that fails inside an action makes the hub unsure, so that nobody sends it again unchecked', async () => {
  const store = { ...spyStore(), write: () => Promise.reject(new Error('Down')) }
  const action = ({ preferences }: any) => {
    preferences.setValue('colour', 'red')
    return preferences.store()
  }
  const { browser } = openServer({ a: { action } }, { store })
  expect((await browser('ann').submit()).error).toMatchObject({ code: 'unsure', status: 503, final: true })
})
