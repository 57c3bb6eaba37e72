// @vitest-environment happy-dom
import { createHub } from 'portlet-hub'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { deferred, ERROR, openShop, stateOf } from '../support/hub-clients.js'

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

const json = (reply: object) => () => Response.json({ hub: 1, ...reply })
const watchNavigation = () => vi.spyOn(location, 'assign').mockImplementation(() => {})

describe('a failed action', () => {
  test.each<[string, string, (() => Response) | undefined, number?]>([
    ['a lost connection', 'network', () => Response.error()],
    ['a proxy’s error page', 'http', () => new Response('<h1>Bad gateway</h1>', { status: 502 }), 502],
    ['an error status on a good reply', 'http', () => Response.json({ hub: 1, state: '' }, { status: 500 }), 500],
    ['a page of HTML', 'unreadable', () => new Response('<!doctype html>')],
    ['an empty reply', 'unreadable', () => new Response(null, { status: 204 })],
    ['a reply that is cut off', 'unreadable', () => new Response('{"hub":1,"state":"a.x=2"')],
    ['a reply of another version', 'unreadable', json({ hub: 2, state: '' })],
    ['an error with no code', 'unreadable', json({ state: '', error: {} })],
    ['a redirect to a script', 'unreadable', json({ redirect: 'javascript:void 0' })],
    ['the portlet’s exception', 'portlet', undefined, 500],
  ])('by %s has the code %s, keeps the state and frees the hub', async (_, code, respond, status) => {
    const shop = await openShop('?a.x=1')
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const heard = vi.fn(() => a.isInProgress())
    a.addEventListener(ERROR, heard)
    if (respond) shop.interceptNext(respond)

    const tries = respond && status !== 500 ? 4 : 1
    const error = await a.action({ 'set.x': ['2'], fail: [] }).catch((error) => error)
    expect(error).toBeInstanceOf(Error)
    expect([error.code, error.status]).toEqual([code, status])
    expect(error.message).not.toContain('secret')
    expect(heard.mock.calls).toEqual([[ERROR, error]])
    expect(heard).toHaveReturnedWith(false)
    expect([a.heard, b.errors, location.search, shop.requests.length]).toEqual([[], [], '?a.x=1', tries])
    await a.action()
    expect(a.heard[0]!.state).toEqual(stateOf({ x: ['1'] }))
  })

  test('may be tried again from onError', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    const retried = deferred<unknown>()
    a.addEventListener(ERROR, () => retried.resolve(a.action({ 'set.x': ['2'] })))
    shop.interceptNext(() => Response.error())
    a.action({ 'set.x': ['1'] })
    await retried.promise
    expect(location.search).toBe('?a.x=2')
  })
})

describe('an operation with no progress', () => {
  const useFakeClock = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })

  test.each([
    ['30 s', 30_000, undefined, undefined],
    ['the portal’s limit', 500, 500, undefined],
    ['the hub’s option', 200, 500, 200],
  ])('fails after %s, and its late reply is dropped', async (_, ms, operationMs, timeout) => {
    const shop = await openShop('', { limits: operationMs ? { operationMs } : {} })
    createHub({ timeout })
    const a = await shop.client('a')
    const reply = shop.hold()
    useFakeClock()
    a.action({ 'set.x': ['1'] })
    await reply.arrived
    await vi.advanceTimersByTimeAsync(ms - 1)
    expect(a.isInProgress()).toBe(true)
    await vi.advanceTimersByTimeAsync(1)
    expect([a.isInProgress(), a.errors.map(({ code }) => code)]).toEqual([false, ['timeout']])

    vi.useRealTimers()
    reply.release()
    await a.action()
    expect([a.heard.length, location.search, shop.actions.length]).toEqual([1, '', 2])
  })

  test('goes on with a time-out of Infinity', async () => {
    const shop = await openShop()
    createHub({ timeout: Infinity })
    const a = await shop.client('a')
    shop.interceptNext(async (_, passOn) => {
      await new Promise((resume) => setTimeout(resume, 5))
      return passOn()
    })
    await a.action()
    expect(a.heard).toHaveLength(1)
  })

  test('is not one whose reply keeps coming', async () => {
    const a = await (await openShop()).client('a')
    const { readable, writable } = new TransformStream<Uint8Array>()
    const writer = writable.getWriter()
    vi.spyOn(globalThis, 'fetch').mockResolvedValue({ status: 200, body: readable } as Response)
    useFakeClock()
    const done = a.action()
    for (const byte of new TextEncoder().encode('{"hub":1,"state":"a.x=é"}')) {
      await vi.advanceTimersByTimeAsync(20_000)
      await writer.write(Uint8Array.of(byte))
    }
    await writer.close()
    await done
    expect(a.heard[0]!.state.getValue('x')).toBe('é')
  })
})

describe('the browser navigates', () => {
  test.each(['/thanks?order=1', 'https://pay.example/checkout'])('to %s when the portlet redirects', async (url) => {
    const a = await (await openShop()).client('a')
    const assign = watchNavigation()
    await a.action({ redirect: [url] })
    expect(assign.mock.calls).toEqual([[new URL(url, location.href).href]])
    expect([a.errors, a.isInProgress()]).toEqual([[], false])
  })

  test.each(['action', 'startPartialAction'] as const)('to the page when a proxy redirects %s', async (name) => {
    const shop = await openShop('?a.x=1')
    const a = await shop.client('a')
    const assign = watchNavigation()
    shop.interceptNext(() => new Response(null, { status: 302, headers: { location: '/login' } }))
    await expect(a[name]()).rejects.toMatchObject({ code: 'login' })
    expect(assign.mock.calls).toEqual([[`${location.origin}/shop?a.x=1`]])
  })

  test('by way of the portal to its login page when the login has expired', async () => {
    let user: { id: string; roles: string[] } | undefined = { id: 'member', roles: [] }
    const shop = await openShop('?a.x=1', {
      user: () => user,
      authenticate: (_, returnUrl) => `/login?${new URLSearchParams({ returnUrl })}`,
    })
    const a = await shop.client('a')
    const assign = watchNavigation()
    user = undefined
    await expect(a.action()).rejects.toMatchObject({ code: 'login' })
    const response = await fetch(assign.mock.calls[0]![0], { redirect: 'manual' })
    expect(decodeURIComponent(response.headers.get('location')!)).toMatch(/\/login\?returnUrl=.*\/shop\?a\.x=1$/)
    expect(shop.actions).toEqual([])
  })
})
