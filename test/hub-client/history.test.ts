// @vitest-environment happy-dom
import { createHub, type HubRouter } from 'portlet-hub'
import { describe, expect, test, vi } from 'vitest'
import { delivered, memoryRouter, openShop, stateOf } from '../support/hub-clients.js'

async function openWith(history: HubRouter) {
  const shop = await openShop()
  createHub({ history })
  const a = await shop.client('a')
  const set = (x?: string) => a.setRenderState(stateOf(x ? { x: [x] } : {}))
  return { shop, a, set, values: () => a.heard.map(({ state }) => state.getValue('x')) }
}

describe('the browser’s history', () => {
  test('gets one entry for a change, and none for the same state or with replace', async () => {
    const a = await (await openShop()).client('a')
    const before = history.length
    await a.setRenderState(stateOf({ x: ['1'], y: ['2'] }))
    await a.setRenderState(stateOf({ y: ['2'], x: ['1'] }))
    await a.action()
    await a.updateState((state) => state.remove('y'), { replace: true })
    expect([history.length - before, location.search]).toEqual([1, '?a.x=1'])
    await a.action({ 'set.x': ['2'] })
    expect(history.length - before).toBe(2)
  })

  test('starts from the canonical address, with what is not the hub’s kept to the letter', async () => {
    await openShop('?utm=a%20b&a:mode=view&a.x=1&hub-window=a&bad=%zz&flag#part')
    expect(location.search + location.hash).toBe('?a.x=1&utm=a%20b&bad=%zz&flag#part')
  })

  test('is left alone when history is off', async () => {
    const a = await (await openShop()).client('a')
    createHub({ history: false })
    await a.setRenderState(stateOf({ x: ['1'] }))
    dispatchEvent(new Event('popstate'))
    await delivered(a)
    expect([location.search, a.heard.length]).toEqual(['', 1])
  })

  test('catches up after the browser threw at a write', async () => {
    const a = await (await openShop()).client('a')
    vi.spyOn(history, 'pushState').mockImplementationOnce(() => {
      throw new DOMException('Too many calls', 'SecurityError')
    })
    await a.setRenderState(stateOf({ x: ['1'] }))
    expect([location.search, a.heard.length]).toEqual(['', 1])
    await vi.waitUntil(() => location.search === '?a.x=1', { timeout: 20_000 })
  })

  test('is followed back to a state that a throttled browser refused to write', async () => {
    const a = await (await openShop()).client('a')
    const pushState = vi.spyOn(history, 'pushState').mockImplementation(() => {})
    for (const x of ['1', '2']) await a.setRenderState(stateOf({ x: [x] }))
    pushState.mockRestore()
    history.replaceState(null, '', '?a.x=1')
    dispatchEvent(new Event('popstate'))
    await delivered(a)
    expect(a.$state.get().getValue('x')).toBe('1')
  })
})

describe('a router', () => {
  test('gets the writes in the browser’s place, with its path, parameters and hash', async () => {
    const router = memoryRouter('/app?tab=2#top')
    const { a, set } = await openWith(router)
    await set('1')
    await set('2')
    await a.updateState((state) => state.setValue('x', '3'), { replace: true })
    expect(router.entries).toEqual(['/app?tab=2#top', '/app?a.x=1&tab=2#top', '/app?a.x=3&tab=2#top'])
    expect([location.search, a.heard.length]).toEqual(['', 3])
  })

  test('restores the state on Back and Forward, and only changed windows are told', async () => {
    const router = memoryRouter('/app')
    const { shop, a, set, values } = await openWith(router)
    const d = await shop.client('d')
    await set('1')
    for (const steps of [-1, 1, 0]) {
      router.go(steps)
      await delivered(a)
    }
    expect([values(), d.heard, shop.requests, router.entries.length]).toEqual([['1', undefined, '1'], [], [], 2])
  })

  test('aborts an action by changing the page state, and not by changing anything else', async () => {
    const router = memoryRouter('/app')
    const { shop, a, set, values } = await openWith(router)
    await set('1')
    const reply = shop.hold()
    const done = a.action({ 'set.x': ['2'] })
    await reply.arrived
    router.navigate('/app?a.x=1&tab=2#top', { replace: false })
    await delivered(a)
    expect(a.isInProgress()).toBe(true)

    router.go(-2)
    await expect(done).rejects.toMatchObject({ code: 'aborted' })
    reply.release()
    await a.action()
    expect([values(), a.errors.length, router.url()]).toEqual([['1', undefined, undefined], 1, '/app'])
  })

  test.each([
    ['one by one', (late: string[]) => late],
    ['all at once', (late: string[]) => late.slice(-1)],
  ])('that reports late, %s, is not taken for the user going Back', async (_, pick) => {
    const router = memoryRouter('/app')
    const late: string[] = []
    const { a, set, values } = await openWith({ ...router, navigate: (url) => late.push(url) })
    await set('1')
    await set()
    for (const url of pick(late)) {
      router.navigate(url, { replace: false })
      await delivered(a)
    }
    expect(values()).toEqual(['1', undefined])

    router.navigate('/app?a.x=1', { replace: false })
    await delivered(a)
    expect(values()).toEqual(['1', undefined, '1'])
  })

  test('may encode the query in its own way, and keep quiet about the hub’s writes', async () => {
    const router = memoryRouter('/app')
    const { a, set, values } = await openWith({
      ...router,
      navigate(url) {
        router.entries.unshift(url.replaceAll('+', '%20'))
      },
    })
    await set('one two')
    router.go(1)
    await delivered(a)
    expect(values()).toEqual(['one two', undefined])
  })

  test('that throws does not fail the operation', async () => {
    const reportError = vi.fn()
    vi.stubGlobal('reportError', reportError)
    const navigate = () => JSON.parse('{')
    const { set, values } = await openWith({ ...memoryRouter('/app'), navigate })
    await set('1')
    vi.unstubAllGlobals()
    expect([values(), reportError.mock.calls.length]).toEqual([['1'], 1])
  })
})
