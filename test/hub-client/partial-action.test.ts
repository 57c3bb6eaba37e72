// @vitest-environment happy-dom
import { expect, onTestFinished, test, vi } from 'vitest'
import { type Client, delivered, openShop, STATE, stateOf, thrownBy } from '../support/hub-clients.js'

async function begin(client: Client, parameters = { 'set.color': ['red'] } as Record<string, string[]>) {
  const { url, setPageState } = await client.startPartialAction(parameters)
  const token = await (await fetch(url)).text()
  const finish = (text: string | null = token) => {
    setPageState(text)
    return delivered(client)
  }
  return { token, setPageState, finish }
}

test('a partial action keeps the hub busy until setPageState, whose listeners run after it', async () => {
  const shop = await openShop()
  const [a, b, c, d] = await Promise.all(['a', 'b', 'c', 'd'].map(shop.client))
  const { token, setPageState } = await begin(a!, { 'set.color': ['red'], publish: [''] })
  expect([thrownBy(b!.action), location.search]).toEqual(['AccessDeniedException', ''])
  setPageState(token)
  expect([a!.heard, a!.isInProgress()]).toEqual([[], true])
  await a!.whenIdle()
  expect([a, b, c, d].map((each) => each!.heard.length)).toEqual([1, 1, 1, 0])
  expect(location.search).toBe('?*.color=red')
})

test('its URL takes a POST, and the caller gets renderData from its resource, on the new state', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  const { url, setPageState } = await a.startPartialAction({ 'set.x': ['call'] })
  setPageState(await (await fetch(url, { method: 'POST', body: new URLSearchParams({ 'set.x': 'field' }) })).text())
  await a.whenIdle()
  const { content, mimeType } = a.heard[0]!.renderData!
  expect([JSON.parse(content).state, mimeType]).toEqual([{ x: ['call', 'field'] }, 'application/json'])
})

test('a caller with no resource handler gets its event with no renderData', async () => {
  const c = await (await openShop()).client('c')
  await (await begin(c)).finish()
  expect(c.heard).toEqual([{ state: stateOf({ color: ['red'] }), renderData: undefined }])
})

test('setPageState takes one string or null, and a wrong call leaves the action open', async () => {
  const a = await (await openShop()).client('a')
  const { token, setPageState } = await begin(a)
  for (const args of [[], [undefined], [1], [JSON.parse(token)], [token, token]]) {
    expect(thrownBy(() => (setPageState as any)(...args))).toBe('TypeError')
  }
  await delivered(a)
  expect([a.isInProgress(), a.errors]).toEqual([true, []])
})

test.each([null, '', 'null', '{}', '<html>'])('the token %j frees the hub and fires onError', async (bad) => {
  const a = await (await openShop()).client('a')
  const { finish } = await begin(a)
  await finish(bad)
  expect([a.isInProgress(), a.errors.map(({ code }) => code), a.heard]).toEqual([false, ['unreadable'], []])
  await finish()
  expect([a.heard.length, location.search]).toEqual([1, '?*.color=red'])
})

test('the token of an action that threw fires onError with the code portlet', async () => {
  const a = await (await openShop()).client('a')
  await (await begin(a, { fail: [''] })).finish()
  expect(a.errors.map(({ code }) => code)).toEqual(['portlet'])
})

test('a repeated call tells the caller again', async () => {
  const a = await (await openShop()).client('a')
  const { finish } = await begin(a)
  await Promise.all([finish(), finish()])
  await finish()
  expect([a.heard.length, location.search, a.isInProgress()]).toEqual([3, '?*.color=red', false])
})

test('with no setPageState it times out, and a late call still applies', async () => {
  const a = await (await openShop()).client('a')
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true })
  onTestFinished(() => void vi.useRealTimers())
  const { finish } = await begin(a)
  await vi.advanceTimersByTimeAsync(30_000)
  expect([a.isInProgress(), a.errors.map(({ code }) => code)]).toEqual([false, ['timeout']])
  await finish()
  expect([a.heard.length, location.search]).toEqual([1, '?*.color=red'])
})

test('a late call is dropped after another operation, and does not end a running one', async () => {
  const shop = await openShop()
  const [a, d] = [await shop.client('a'), await shop.client('d')]
  const { finish } = await begin(a)
  await finish(null)
  const other = await begin(d, { 'set.y': ['1'] })
  await finish()
  expect(a.isInProgress()).toBe(true)
  await other.finish()
  await finish()
  expect([a.heard, location.search]).toEqual([[], '?d.y=1'])
})

test('removing the caller’s last state listener abandons it, and no other removal does', async () => {
  const shop = await openShop()
  const [a, b] = [await shop.client('a'), await shop.client('b')]
  const second = a.addEventListener(STATE, () => {})
  await begin(a)
  b.removeEventListener(b.handle)
  a.removeEventListener(a.addEventListener('news', () => {}))
  a.removeEventListener(second)
  expect(a.isInProgress()).toBe(true)
  a.removeEventListener(a.handle)
  expect([a.isInProgress(), a.errors, location.search]).toEqual([false, [], ''])
})

test('abandoned before it has a URL, it rejects', async () => {
  const a = await (await openShop()).client('a')
  const started = a.startPartialAction()
  a.removeEventListener(a.handle)
  await expect(started).rejects.toMatchObject({ code: 'aborted' })
})

test('a listener removed right after setPageState does not undo it', async () => {
  const a = await (await openShop()).client('a')
  const finished = (await begin(a)).finish()
  a.removeEventListener(a.handle)
  await finished
  expect(location.search).toBe('?*.color=red')
})

test('it rejects and frees the hub when the portal gives no URL', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  shop.interceptNext(() => Response.error())
  await expect(a.startPartialAction()).rejects.toMatchObject({ code: 'network' })
  shop.interceptNext(() => Response.json({ hub: 1, state: '' }))
  await expect(a.startPartialAction()).rejects.toMatchObject({ code: 'unreadable' })
  expect([a.errors.length, a.isInProgress()]).toEqual([2, false])
})
