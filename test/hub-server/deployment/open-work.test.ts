import { createPortal, type PageDefinition } from 'portlet-hub/server'
import { describe, expect, it, vi } from 'vitest'
import { createFeed, createGate, createVersions, portalOf, RESOURCE, settle, shownBy } from './versions.js'

describe('across a deployment', () => {
  it('a download goes on to its end, and destroy follows it', async () => {
    const { log, version } = createVersions()
    const { resource, end } = createFeed('text/csv')
    const portal = portalOf(version('1', { resource }))
    const text = (await portal.app.request(RESOURCE)).text()
    await portal.deploy({ portlets: [version('2')] })
    await settle()
    expect(log).toEqual(['init 1', 'init 2'])
    end()
    expect(await text).toBe('az')
    await settle()
    expect(log.at(-1)).toBe('destroy 1')
  })

  it("an event stream ends with its own portlet's version, and not with another's", async () => {
    const { log, version } = createVersions()
    const feed = createFeed('text/event-stream')
    let signal: AbortSignal | undefined
    const portal = portalOf(
      version('1', {
        resource(c) {
          signal = c.signal
          return feed.resource()
        },
      }),
    )
    const text = (await portal.app.request(RESOURCE)).text()
    await portal.deploy({ portlets: [version('x', { name: 'other' })] })
    await settle()
    expect(signal?.aborted).toBe(false)
    await portal.deploy({ portlets: [version('2')] })
    expect([await text, signal?.aborted]).toEqual(['a', true])
    await settle()
    expect(log.at(-1)).toBe('destroy 1')
  })

  it('a WebSocket is closed with the code for a restart, and destroy follows', async () => {
    const { log, version } = createVersions()
    const close = vi.fn()
    const portal = portalOf(version('1', { resource: (c) => c.upgrade({}) }), {
      async upgradeWebSocket(_, events) {
        events.onOpen?.(new Event('open'), { close } as never)
        return new Response()
      },
    })
    await portal.app.request(RESOURCE, { headers: { upgrade: 'websocket' } })
    expect(close).not.toHaveBeenCalled()
    await portal.deploy({ portlets: [version('2')] })
    await settle()
    expect([close.mock.calls[0]?.[0], log.at(-1)]).toEqual([1012, 'destroy 1'])
  })
})

describe('a portlet that only a windows function knows of', () => {
  const dashboard = (windows: PageDefinition['windows'], onError = vi.fn()) =>
    createPortal({ pages: [{ path: '/', windows }], onError })

  it('gets one init and one destroy', async () => {
    const { log, version } = createVersions()
    const app = version('1')
    const portal = dashboard(() => ({ app }))
    expect([await shownBy(portal), await shownBy(portal)]).toEqual(['1', '1'])
    await portal.close()
    expect(log).toEqual(['init 1', 'destroy 1'])
  })

  it('is replaced by its name, also when a running request is the first to meet it', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const app = version('1')
    const portal = dashboard(() => gate.pass().then(() => ({ app })))
    const running = shownBy(portal)
    await gate.reached
    await portal.deploy({ portlets: [version('2')] })
    gate.open()
    expect([await running, await shownBy(portal)]).toEqual(['1', '2'])
    await settle()
    expect(log).toEqual(['init 2', 'init 1', 'destroy 1'])
  })

  it.each(['deploy', 'close'] as const)(
    'has its event stream ended by %s, though it has no destroy',
    async (change) => {
      const app = { name: 'app', render: () => '', resource: createFeed('text/event-stream').resource }
      const portal = dashboard(() => ({ app }))
      const text = (await portal.app.request(RESOURCE)).text()
      await settle()
      await portal[change]({ portlets: [{ ...app }] })
      expect(await text).toBe('a')
    },
  )

  it('costs only its own window when it has a mistake or is not deployed', async () => {
    const { version } = createVersions()
    const onError = vi.fn()
    const windows = { good: version('good', { name: 'good' }), bad: { name: 'bad' } as never, later: 'app' }
    const portal = dashboard(() => windows, onError)
    expect(await shownBy(portal)).toBe('good')
    expect(onError.mock.calls.map(([error]) => error.message).join()).toMatch(
      /"app" must be the name.*"bad": "render"/s,
    )
    await portal.deploy({ portlets: [version('1')] })
    expect(await shownBy(portal)).toBe('good,1')
    await portal.undeploy({ portlets: ['app'] })
    expect([await shownBy(portal), onError.mock.calls.length]).toEqual(['good', 2])
  })
})
