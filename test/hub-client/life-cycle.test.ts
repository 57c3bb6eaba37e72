// @vitest-environment happy-dom
import { createHub, register } from 'portlet-hub'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { delivered, listenTo, memoryRouter, openShop, STATE, stateOf } from '../support/hub-clients.js'

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

describe('createHub', () => {
  test('gives one hub, also to another copy of the package', async () => {
    const shop = await openShop()
    vi.resetModules()
    const copy = await import('portlet-hub')
    expect(copy.createHub).not.toBe(createHub)
    expect(copy.createHub()).toBe(shop.hub)
    expect(shop.hub.windows).toEqual(['a', 'b', 'c', 'd', 'data'])
  })

  test('points to connect in a document that is not a portal page', async () => {
    expect(() => createHub()).toThrow('connect(url)')
    await expect(register('a')).rejects.toThrow('connect(url)')
  })

  test('registers and changes state with no timer', async () => {
    await openShop()
    const setTimeout = vi.spyOn(globalThis, 'setTimeout')
    const a = await listenTo(await register('a'))
    await a.setRenderState(stateOf({ x: ['1'] }))
    expect([a.heard.length, setTimeout.mock.calls]).toEqual([1, []])
  })
})

describe('destroy', () => {
  test('aborts the running and the waiting operations, and tells no listener', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    const reply = shop.hold()
    const change = vi.fn()
    const promises = [a.action({ 'set.x': ['1'] }), a.updateState(change), a.whenIdle()]
    await reply.arrived
    shop.hub.destroy()
    reply.release()
    const results = await Promise.allSettled([...promises, a.updateState(change)])
    expect(results.map((result: any) => result.reason?.code)).toEqual(['aborted', 'aborted', undefined, 'aborted'])
    expect([a.heard, a.errors, change.mock.calls, a.isInProgress(), location.search]).toEqual([[], [], [], false, ''])
  })

  test('leaves no timer behind', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    vi.spyOn(history, 'pushState').mockImplementation(() => {})
    vi.spyOn(globalThis, 'fetch').mockReturnValue(new Promise(() => {}))
    await a.setRenderState(stateOf({ x: ['1'] }))
    a.action()
    expect(vi.getTimerCount()).toBe(2)
    shop.hub.destroy()
    expect(vi.getTimerCount()).toBe(0)
  })

  test('lets go of the router, and drops the events on their way', async () => {
    const shop = await openShop()
    const router = memoryRouter('/app')
    const a = await createHub({ history: router }).register('a')
    const listener = vi.fn()
    a.addEventListener(STATE, listener)
    router.navigate('/app?a.x=1', { replace: false })
    shop.hub.destroy()
    await delivered(a)
    expect([router.listeners.size, listener.mock.calls]).toEqual([0, []])
  })

  test('causes no unhandled rejection for a partial action that was starting', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    const unhandled = vi.fn()
    process.once('unhandledRejection', unhandled)
    onTestFinished(() => void process.off('unhandledRejection', unhandled))
    const reply = shop.hold()
    a.startPartialAction()
    await reply.arrived
    shop.hub.destroy()
    reply.release()
    await new Promise(setImmediate)
    expect(unhandled).not.toHaveBeenCalled()
  })

  test('lets a new hub carry on, which a second call leaves alone', async () => {
    const shop = await openShop()
    await (await shop.client('a')).setRenderState(stateOf({ x: ['1'] }))
    shop.hub.destroy()
    const next = createHub()
    onTestFinished(next.destroy)
    shop.hub.destroy()
    expect(next).not.toBe(shop.hub)
    expect(createHub()).toBe(next)
    expect((await register('a')).$state.get().getValue('x')).toBe('1')
  })
})
