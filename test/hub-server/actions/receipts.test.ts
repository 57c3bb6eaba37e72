import { readFileSync } from 'node:fs'
import Database from 'libsql'
import type { ActionContext, PortletDefinition } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { describe, expect, test, vi } from 'vitest'
import { createGate, spyStore, stopClock } from '../state/lab.js'
import { temporaryFile } from '../stores/databases.js'
import { ACTION, cart, newKey, openServer, sharedStores } from './submits.js'

for (const kind of sharedStores) {
  describe.skipIf(kind.skip)(`on ${kind.name}, a repeated key`, () => {
    const createStores = kind.use()

    async function twoServers(handler: (c: ActionContext) => unknown, more?: Partial<PortletDefinition>) {
      const action = vi.fn(handler)
      const [one, two] = (await createStores()).map((store) =>
        openServer({ a: { ...cart, action, ...more }, b: {} }, { store }),
      )
      return { action, one: one!, two: two!, key: newKey() }
    }

    test('runs nothing, and gets the outcome on top of its own state, with the cookies and fresh markup', async () => {
      const { action, one, two, key } = await twoServers((c) => {
        c.state.setValue('done', 'yes')
        c.state.remove('draft')
        c.setCookie('seen', '1')
        c.session.set('skus', ['tea'])
      })
      const who = two.browser()
      await one.browser().submit({ key, query: '&a.draft=1&b.page=1' })
      const reply = await who.submit({ key, age: 100, query: '&a.draft=1&b.page=2' })
      expect(reply).toMatchObject({
        state: 'a.done=yes&b.page=2',
        windows: [{ id: 'a', markup: expect.stringContaining('>tea<') }],
      })
      expect([action.mock.calls.length, who.cookies.get('seen'), await who.window('/', 'a')]).toEqual([1, '1', 'tea'])
    })

    test('waits for a first try that is still running, which a lost connection does not abort', async () => {
      const gate = createGate()
      const { action, one, two, key } = await twoServers(async (c) => {
        await gate.pass()
        c.state.setValue('aborted', `${c.signal.aborted || c.request.signal.aborted}`)
      })
      const leave = new AbortController()
      const first = one.browser('ann').submit({ key, signal: leave.signal })
      await gate.reached
      leave.abort()
      const repeats = [
        one.browser('ann').submit({ key }),
        two.browser('ann').submit({ key, age: 1 }),
        two.browser('ann').submit({ key, age: 1, asks: true }),
      ]
      await new Promise((resume) => setTimeout(resume, 100))
      gate.open()
      expect((await Promise.all([first, ...repeats])).map(({ state }) => state)).toEqual(
        Array(4).fill('a.aborted=false'),
      )
      expect(action).toHaveBeenCalledOnce()
    })

    test('runs once when twenty requests come at once', async () => {
      const { action, one, two, key } = await twoServers(() => {})
      const replies = await Promise.all(
        Array.from({ length: 20 }, (_, at) => (at % 2 ? one : two).browser('ann').submit({ key })),
      )
      expect([action.mock.calls.length, replies.filter(({ error }) => error)]).toEqual([1, []])
    })

    test('gets the failure of an action that threw', async () => {
      const { action, one, two, key } = await twoServers(() => Promise.reject(new Error('planned')))
      const { error } = await one.browser('ann').submit({ key })
      expect(error).toMatchObject({ code: 'portlet', final: true })
      expect((await two.browser('ann').submit({ key, age: 1 })).error).toEqual(error)
      expect(action).toHaveBeenCalledOnce()
    })

    test('gets the refused form, which the next page no longer has', async () => {
      const render = (c: any) => `[${c.form.getValue('email')} ${c.form.getError('email') ?? ''}]`
      const { one, two, key } = await twoServers((c) => c.refuseForm({ email: 'is taken' }), { render })
      for (const server of [one, two]) {
        const who = server.browser('ann')
        expect((await who.submit({ key, fields: { email: 'x' } })).windows[0].markup).toContain('[x is taken]')
        expect(await who.window('/', 'a')).toBe('[ ]')
      }
    })

    test.each([
      ['ann', 'bob'],
      ['ann', undefined],
      [undefined, 'bob'],
    ])('of %s gives nothing to %s', async (sender, other) => {
      const { action, one, two, key } = await twoServers((c) => c.setCookie('secret', '1'))
      await one.browser(sender).submit({ key })
      const who = two.browser(other)
      expect((await who.submit({ key })).error.code).toBe('unsure')
      expect([action.mock.calls.length, who.cookies.has('secret')]).toEqual([1, false])
    })

    test("answers a login from before it and from after it, and the visitor's session goes along", async () => {
      const { action, one, two, key } = await twoServers((c) =>
        c.parameters.getValue('sku') ? c.session.set('skus', ['tea']) : c.login('ann', 'secret'),
      )
      const who = two.browser()
      await who.submit({ fields: { sku: 'tea' } })
      const query = `&hub-page=${await who.stamp()}`
      await one.browser(who.deaf()).submit({ key, query })
      for (const _ of ['before', 'after']) {
        expect(await who.submit({ key, age: 1, query })).toEqual({ hub: 1, redirect: '/' })
        expect([who.cookies.get('login'), await who.window('/', 'a')]).toEqual(['ann', 'tea'])
      }
      expect(action).toHaveBeenCalledTimes(2)
    })

    test('answers a logout, though its sender may no longer use the window', async () => {
      const { action, one, two, key } = await twoServers((c) => c.logout().then(() => c.redirect('/bye')), {
        roles: ['staff'],
      })
      const who = one.browser('ann+staff')
      const query = `&hub-page=${await who.stamp()}`
      await who.submit({ key, query })
      expect(await two.browser(who).submit({ key, age: 1, query })).toEqual({ hub: 1, redirect: '/bye' })
      expect((await two.browser(who).submit({ query })).error.code).toBe('login')
      expect(action).toHaveBeenCalledOnce()
    })

    test("doesn't replace a session that the browser has started since", async () => {
      const { one, key } = await twoServers((c) => c.session.set(c.parameters.getValue('name', ''), 1), {
        render: (c) => c.session.getNames().join(),
      })
      const who = one.browser()
      await who.deaf().submit({ key, fields: { name: 'lost' } })
      await who.submit({ fields: { name: 'later' } })
      await who.submit({ key, age: 1, fields: { name: 'lost' } })
      expect(await who.window('/', 'a')).toBe('later,lost')
    })

    test('is answered for ten minutes, and after that its retry is unsure', async () => {
      const wait = stopClock()
      const { action, one, two, key } = await twoServers(() => {})
      await one.browser('ann').submit({ key })
      wait(599)
      expect((await two.browser('ann').submit({ key, age: 599_000 })).error).toBeUndefined()
      wait(2)
      expect((await two.browser('ann').submit({ key, age: 601_000 })).error.code).toBe('unsure')
      expect(action).toHaveBeenCalledOnce()
    })

    test(`whose first try never came ${kind.isDatabase ? 'runs' : 'is unsure'}`, async () => {
      const { action, one, key } = await twoServers(() => {})
      const asked = await one.browser('ann').submit({ key, age: 300, asks: true })
      const sent = await one.browser('ann').submit({ key, age: 300 })
      expect([asked.unreceived ?? asked.error.code, sent.error?.code, action.mock.calls.length]).toEqual(
        kind.isDatabase ? [true, undefined, 1] : ['unsure', 'unsure', 0],
      )
    })
  })
}

describe.each([
  ['the default store', () => undefined],
  ['SQLite in memory', () => sqliteStore(new Database(':memory:'))],
])('with %s', (_, createStore) => {
  test('a retry runs if its first try never came, but is unsure after a restart, and learns the new name', async () => {
    const action = vi.fn()
    const who = openServer({ a: { action } }, { store: createStore() }).browser('ann')
    expect((await who.submit({ age: 300 })).error).toBeUndefined()
    const restarted = openServer({ a: { action } }, { store: createStore() })
    const after = restarted.browser(who)
    const { error, receipts } = await after.submit({ age: 300 })
    expect([error.code, action.mock.calls.length, restarted.errors.length]).toEqual(['unsure', 1, 1])
    after.receipts = receipts
    expect((await after.submit({ age: 300 })).error).toBeUndefined()
  })
})

test('receipts in memory are bounded, push out no session, and a retry whose receipt may have gone is unsure', async () => {
  const action = vi.fn((c: ActionContext) =>
    c.parameters.getValue('text') ? c.refuseForm({ text: 'No' }) : c.session.set('skus', ['tea']),
  )
  const { browser, errors } = openServer({ a: { ...cart, action } })
  const [ann, key] = [browser('ann'), newKey()]
  await ann.submit({ key })
  for (let count = 0; count < 150; count++) await browser().submit({ fields: { text: 'x'.repeat(250_000) } })
  expect([await ann.window('/', 'a'), errors]).toEqual(['tea', []])
  expect((await ann.submit({ key, age: 60_000 })).error.code).toBe('unsure')
  expect(action).toHaveBeenCalledTimes(151)
})

test('a database holds neither the key, nor the outcome as text, nor markup', async () => {
  const [file, key] = [temporaryFile(), newKey()]
  const { browser } = openServer(
    {
      a: {
        action: (c) => (c.user ? c.refuseForm({ name: 'the-error' }) : c.login('the-cookie', 'secret')),
        render: () => 'the-markup',
      },
    },
    { store: sqliteStore(new Database(file)) },
  )
  const who = browser()
  await who.submit({ key })
  who.cookies.set('login', 'ann')
  await who.submit()
  const bytes = readFileSync(file, 'latin1')
  expect(bytes).toContain('["receipt"')
  for (const secret of [key, 'the-cookie', 'the-error', 'the-markup']) expect(bytes).not.toContain(secret)
})

test('actionId is made from the key and the user, and events share it', async () => {
  const ids: string[] = []
  const a = {
    action: (c: ActionContext) => c.publish('e', c.actionId),
    events: { e: (c: any, id: unknown) => ids.push(c.actionId === id ? c.actionId : 'differs') },
  }
  const server = () => openServer({ a }, { store: spyStore() })
  const key = newKey()
  for (const [login, each] of [
    ['ann', key],
    ['ann', key],
    ['bob', key],
    ['ann', newKey()],
  ])
    await server().browser(login).submit({ key: each })
  for (const _ of [1, 2]) await server().browser('ann').post(ACTION)
  expect(ids.join()).toMatch(/^([0-9a-f]{32},?){6}$/)
  expect([ids[0] === ids[1], new Set(ids).size]).toEqual([true, 5])
})

test.each(['{', '{"key":"short","receipts":""}', 'null'])('the key %s is a 400, and nothing runs', async (text) => {
  const action = vi.fn()
  const response = await openServer({ a: { action } })
    .browser()
    .post(`${ACTION}&hub-reply=state`, { 'hub-key': text, 'hub-call': '{}' })
  expect([response.status, (await response.json()).error.message, action.mock.calls]).toEqual([
    400,
    expect.stringContaining('"hub-key" must be'),
    [],
  ])
})
