import { createPortal, UnavailableException } from 'portlet-hub/server'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { createFeed, createGate, createVersions, portalOf, RESOURCE, settle, shownBy } from './versions.js'

afterEach(() => vi.useRealTimers())
const skipSeconds = (seconds: number) => vi.setSystemTime(Date.now() + seconds * 1000)
const failing = (error: unknown) => () => Promise.reject(error)

describe('init', () => {
  it('runs once for all windows and requests, which wait for it', async () => {
    const gate = createGate()
    const init = vi.fn(gate.pass)
    const render = vi.fn(() => '[ready]')
    const app = { name: 'app', initParameters: { a: '1' }, init, render }
    const portal = createPortal({ pages: [{ path: '/', windows: { one: app, two: app } }] })
    const pages = Promise.all([shownBy(portal), shownBy(portal)])
    await gate.reached
    await settle()
    expect(render).not.toHaveBeenCalled()
    gate.open()
    expect(await pages).toEqual(['ready,ready', 'ready,ready'])
    expect(init.mock.calls).toMatchObject([[{ portletName: 'app', initParameters: { a: '1' } }]])
  })

  it('that fails costs only its own window, is not tried again, and gets no destroy', async () => {
    const { log, version } = createVersions()
    const error = new Error('No licence')
    const onError = vi.fn()
    const windows = { app: version('bad', { init: failing(error) }), other: version('good', { name: 'other' }) }
    const portal = createPortal({ pages: [{ path: '/', windows }], onError })
    expect([await shownBy(portal), await shownBy(portal), await shownBy(portal, RESOURCE)]).toEqual([
      'good',
      'good',
      '503',
    ])
    await portal.close()
    expect(onError.mock.calls).toEqual([[error, { phase: 'init', portletName: 'app', request: expect.any(Request) }]])
    expect(log).toEqual(['init good', 'destroy good'])
  })

  it('that hangs counts as failed', async () => {
    const onError = vi.fn()
    const portal = portalOf(
      { name: 'app', init: createGate().pass, render: () => '[never]' },
      { limits: { handlerMs: 10 }, onError },
    )
    expect(await shownBy(portal)).toBe('')
    expect(String(onError.mock.calls[0]?.[0])).toContain('The init of portlet "app" took more than 10 ms')
  })

  it('is tried again after the seconds that it names', async () => {
    const init = vi.fn().mockRejectedValueOnce(new UnavailableException('Starting', 60))
    const portal = portalOf({ name: 'app', init, render: () => '[up]' })
    expect([await shownBy(portal), await shownBy(portal), init.mock.calls.length]).toEqual(['', '', 1])
    skipSeconds(61)
    expect(await shownBy(portal)).toBe('up')
  })
})

describe('a portlet that is unavailable', () => {
  it('for some seconds is not called until they are over', async () => {
    const { log, version } = createVersions()
    vi.setSystemTime(Date.now())
    const portal = portalOf(version('1', { resource: failing(new UnavailableException('Secret', 30)) }))
    const response = await portal.app.request(RESOURCE)
    expect([response.status, response.headers.get('retry-after')]).toEqual([503, '30'])
    const page = await (await portal.app.request('/')).text()
    expect(page).toContain('This window is unavailable')
    expect(page + (await response.text())).not.toMatch(/Secret|\[1\]/)
    skipSeconds(31)
    expect([await shownBy(portal), log]).toEqual(['1', ['init 1']])
  })

  it('for good is destroyed once, after its running handlers, and a deployment brings it back', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const app = version('1', {
      render: () => gate.pass().then(() => '[1]'),
      resource: failing(new UnavailableException('Gone')),
    })
    const portal = portalOf(app)
    const running = shownBy(portal)
    await gate.reached
    expect(await shownBy(portal, RESOURCE)).toBe('503')
    await settle()
    expect(log).toEqual(['init 1'])
    gate.open()
    expect([await running, await shownBy(portal)]).toEqual(['1', ''])
    await portal.deploy({ portlets: [app] })
    await settle()
    expect([await shownBy(portal), log]).toEqual(['1', ['init 1', 'destroy 1', 'init 1']])
  })

  it('for a time that is no number can still go for good', async () => {
    const resource = vi
      .fn()
      .mockRejectedValueOnce(new UnavailableException('', Number.NaN))
      .mockRejectedValue(new UnavailableException(''))
    const portal = portalOf(createVersions().version('1', { resource }))
    const seen = []
    for (const path of [RESOURCE, '/', RESOURCE, '/']) seen.push(await shownBy(portal, path))
    expect(seen).toEqual(['503', '1', '503', ''])
  })
})

describe('close', () => {
  it('refuses new requests, lets running ones finish, and then runs destroy once', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const portal = portalOf(version('1', { render: () => gate.pass().then(() => '[late]') }), {
      limits: { slowWindowMs: 0 },
    })
    const streaming = await portal.app.request('/')
    const closed = Promise.all([portal.close(), portal.close()])
    expect(await shownBy(portal)).toBe('503')
    await expect(portal.deploy({})).rejects.toThrow('closed')
    await settle()
    expect(log).toEqual(['init 1'])
    gate.open()
    expect(await streaming.text()).toContain('[late]')
    await closed
    expect(log).toEqual(['init 1', 'destroy 1'])
  })

  it('waits for a request that has not reached its portlet yet', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const portal = portalOf(version('1'), { user: () => gate.pass().then(() => undefined) })
    const running = shownBy(portal)
    await gate.reached
    const closed = portal.close()
    await settle()
    gate.open()
    await closed
    expect([await running, log]).toEqual(['1', ['init 1', 'destroy 1']])
  })

  it('runs no destroy where init never ran', async () => {
    const { log, version } = createVersions()
    await portalOf(version('1')).close()
    expect(log).toEqual([])
  })

  it('reports a destroy that fails, and runs the others', async () => {
    const { log, version } = createVersions()
    const onError = vi.fn()
    const windows = { app: version('1', { destroy: failing('stuck') }), other: version('2', { name: 'other' }) }
    const portal = createPortal({ pages: [{ path: '/', windows }], onError })
    await shownBy(portal)
    await portal.close()
    expect([log.at(-1), onError.mock.calls]).toEqual([
      'destroy 2',
      [['stuck', { phase: 'destroy', portletName: 'app' }]],
    ])
  })

  it('ends event streams', async () => {
    const portal = portalOf(createVersions().version('1', { resource: createFeed('text/event-stream').resource }), {
      limits: { handlerMs: 600_000 },
    })
    const text = (await portal.app.request(RESOURCE)).text()
    await settle()
    await portal.close()
    expect(await text).toBe('a')
  })

  it('cuts a stalled download off, so that it does not look complete', async () => {
    const portal = portalOf(
      { name: 'app', render: () => '', resource: createFeed('text/csv').resource },
      { limits: { handlerMs: 10 } },
    )
    const response = await portal.app.request(RESOURCE)
    await portal.close()
    await expect(response.text()).rejects.toThrow()
  })
})
