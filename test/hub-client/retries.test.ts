// @vitest-environment happy-dom
import { connect } from 'portlet-hub'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { listenTo, openShop, type Shop } from '../support/hub-clients.js'

const pauses: number[] = []
beforeEach(() => {
  const { setTimeout } = globalThis
  pauses.length = 0
  vi.stubGlobal('setTimeout', (task: () => void, ms = 0) =>
    setTimeout(task, ms >= 250 && ms <= 3000 && pauses.push(ms) ? 0 : ms),
  )
})
afterEach(() => vi.unstubAllGlobals())

const bodiesOf = (shop: Shop) =>
  Promise.all(
    shop.requests
      .filter(({ method }) => method === 'POST')
      .map(async (each) => new URLSearchParams(await each.clone().text())),
  )
const keysOf = async (shop: Shop) => (await bodiesOf(shop)).map((body) => JSON.parse(body.get('hub-key') ?? 'null'))
const loseEveryReply = (shop: Shop) => shop.interceptNext((_, passOn) => passOn().then(() => Response.error()))

test.each([
  ['a lost connection', () => Response.error()],
  ['a broken reply', () => new Response('{"hub":1,"sta')],
  ...[502, 503, 504].map((status) => [`a ${status}`, () => new Response('Proxy', { status })] as const),
])('after %s the hub tries again, and the action runs once', async (_, spoil) => {
  const shop = await openShop()
  const a = await shop.client('a')
  let tries = 0
  shop.interceptNext(async (_, passOn) => {
    const response = await passOn()
    return ++tries < 4 ? spoil() : response
  })
  await a.action({ 'set.x': ['1'] })
  const keys = await keysOf(shop)
  expect([shop.actions.length, a.heard.length, a.errors, location.search]).toEqual([1, 1, [], '?a.x=1'])
  expect(keys.map(({ key, age }) => [key, typeof age])).toEqual(
    ['undefined', 'number', 'number', 'number'].map((type) => [keys[0].key, type]),
  )
  expect(pauses.reduce((sum, ms) => sum + ms)).toBeLessThanOrEqual(3000)
  expect(shop.requests.map(({ url }) => url).join()).not.toContain(keys[0].key)
})

test('the same call reuses its key until an outcome has come, and another call has its own', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  for (const n of ['1', '2']) {
    loseEveryReply(shop)
    await expect(a.action({ n: [n] })).rejects.toMatchObject({ code: 'network' })
  }
  await a.action({ n: ['1'] })
  expect(shop.actions).toHaveLength(2)
  await a.action({ n: ['1'] })
  expect(shop.actions).toHaveLength(3)
})

test("the same call for another record, by the window's state, is another submit", async () => {
  const shop = await openShop('?a.id=1')
  const a = await shop.client('a')
  loseEveryReply(shop)
  await a.action().catch(() => {})
  await a.updateState((state) => state.setValue('id', '2'))
  await a.action()
  expect(shop.actions).toHaveLength(2)
})

test("a portlet's failure is an outcome, and a refusal after a lost reply is none", async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  for (const _ of [1, 2]) await a.action({ fail: [] }).catch(() => {})
  expect(shop.actions.splice(0)).toHaveLength(2)

  loseEveryReply(shop)
  await a.action().catch(() => {})
  shop.interceptNext(() =>
    Response.json({ hub: 1, error: { code: 'http', message: 'Shutting down', status: 503 } }, { status: 503 }),
  )
  await expect(a.action()).rejects.toMatchObject({ status: 503 })
  await a.action()
  expect(shop.actions).toHaveLength(1)
})

test('the end of the operation ends the tries', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  shop.interceptNext(() => {
    shop.hub.destroy()
    return Response.error()
  })
  await expect(a.action()).rejects.toMatchObject({ code: 'aborted' })
  await new Promise((resume) => setTimeout(resume, 50))
  expect(shop.requests).toHaveLength(1)
})

test('a server of release 0.1 gets no key and no retries', async () => {
  const shop = await openShop()
  shop.interceptNext(async (_, passOn) => {
    const { page, ...reply } = await (await passOn()).json()
    return Response.json({ ...reply, page: { ...page, receipts: undefined } })
  })
  const a = await listenTo(await (await connect('/shop')).register('a'))
  loseEveryReply(shop)
  await expect(a.action()).rejects.toMatchObject({ code: 'network' })
  expect(await keysOf(shop)).toEqual([null])
})

test('one that refuses the key, beside newer ones, gets the action without it, once', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  const message = `The hub's message needs its parameters as JSON in the field "hub-call": it is not the first field`
  shop.interceptNext(() => Response.json({ hub: 1, error: { code: 'http', message, status: 400 } }, { status: 400 }))
  loseEveryReply(shop)
  await expect(a.action()).rejects.toMatchObject({ code: 'network' })
  expect((await keysOf(shop)).map(Boolean)).toEqual([true, false])
  await expect(a.action()).rejects.toMatchObject({ code: 'unsure' })
  expect(shop.actions).toHaveLength(1)
})
