import { setTimeout as sleep } from 'node:timers/promises'
import { createPortal, type PortalOptions, type PortletDefinition } from 'portlet-hub/server'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { toWindows } from '../../support/endpoint.js'
import { createGate, openPortal, spyStore, stopClock } from '../state/lab.js'
import { connect, createFaultyBroker, listenFor, liveOf } from './stream.js'

const ACTION = '/?hub-window=a&hub-do=action'
const QUIET = '/?hub-do=refresh&hub-reply=markup&hub-show=a&hub-quiet=1'
const soon = <T>(read: () => T) => expect.poll(read, { timeout: 10_000, interval: 20 })

function open(a: Partial<PortletDefinition> = {}, options: Partial<PortalOptions> = {}) {
  const windows = toWindows({ a: { refreshOn: ['news'], ...a }, other: { refreshOn: ['other'] } })
  const site = openPortal({ pages: [{ path: '/', windows }], ...options })
  onTestFinished(() => site.portal.close())
  /** Events come in order, so once a later topic's has come, an earlier one won't. */
  async function settle() {
    const who = site.visitor()
    const stream = await listenFor(who, await liveOf(who, '/', 'other'))
    await site.portal.broadcast('other')
    await soon(() => stream.news.length).toBe(1)
    await stream.close()
  }
  async function watch(login?: string, url?: string) {
    const who = site.visitor(login)
    return listenFor(who, await liveOf(who, url))
  }
  return { ...site, settle, watch }
}

describe('a broadcast', () => {
  test.each([
    ['an action', { action: (c: any) => c.broadcast('news') }, ACTION],
    ['an event', { action: (c: any) => c.publish('e'), events: { e: (c: any) => c.broadcast('news') } }, ACTION],
    ['a resource', { resource: (c: any) => c.broadcast('news') ?? new Response() }, '/?hub-window=a&hub-do=resource'],
  ])('comes from %s, and says only that a topic has changed', async (_, handlers, url) => {
    const { visitor, watch, settle } = open(handlers)
    const stream = await watch()
    await settle()
    expect(stream.news).toEqual([])
    await visitor('ann').post(url)
    await soon(() => stream.news).toEqual([{ at: expect.any(String), topics: [expect.stringMatching(/^\w{16}$/)] }])
  })

  test('leaves after the commit, and not at all if its handler fails', async () => {
    const gate = createGate()
    const store = spyStore()
    const { visitor, watch, settle } = open(
      {
        action(c) {
          c.broadcast('news')
          if (c.parameters.getValue('fails')) throw new Error('planned')
          c.session.set('x', 1)
        },
      },
      { store: { ...store, write: (...args) => gate.pass().then(() => store.write(...args)) } },
    )
    const stream = await watch()
    const posts = [visitor().post(ACTION, { fails: '1' }), visitor().post(ACTION)]
    await gate.reached
    await settle()
    expect(stream.news).toEqual([])
    gate.open()
    await Promise.all(posts)
    await soon(() => stream.news.length).toBe(1)
  })

  test('reaches the windows whose function gave its topic', async () => {
    const { portal, watch, settle } = open({ refreshOn: async (c) => [`ticket.${c.state.getValue('id')}`] })
    const streams = [await watch(undefined, '/?a.id=1'), await watch(undefined, '/?a.id=2')]
    await portal.broadcast('ticket.2')
    await settle()
    expect(streams.map(({ news }) => news.length)).toEqual([0, 1])
  })

  test('during the render, or before the connection, is in the first event', async () => {
    const gate = createGate()
    const { portal, visitor } = open({ render: () => gate.pass().then(() => 'old') })
    const who = visitor()
    const loading = liveOf(who)
    await gate.reached
    await portal.broadcast('news')
    gate.open()
    expect((await listenFor(who, await loading)).news).toHaveLength(1)
    expect((await listenFor(who, await liveOf(who))).news).toEqual([])
  })

  test('in a burst becomes few events, the last of which includes all', async () => {
    const { portal, watch } = open()
    const stream = await watch()
    for (let count = 0; count < 1000; count++) await portal.broadcast('news')
    await soon(() => stream.news.at(-1)?.at).toMatch(/\.1000$/)
    expect(stream.news).toHaveLength(2)
  })

  test('needs a topic', async () => {
    const { portal, visitor, errors } = open({ refreshOn: () => 'news' as never })
    await expect(portal.broadcast('')).rejects.toThrow('A topic must be a string that is not empty')
    await visitor().text('/')
    expect(errors.map(String)).toEqual(['TypeError: "refreshOn" must give an array of topics'])
    const bad = { name: 'a', render: () => '', refreshOn: 'news', refreshEvery: 0 } as never
    expect(() => createPortal({ pages: [], portlets: [bad], broker: {} as never })).toThrow(
      /broker.*refreshOn.*refreshEvery/s,
    )
  })
})

describe('a browser hears', () => {
  test('no topic of a window that its user may not see', async () => {
    const { portal, visitor, settle } = open({ roles: ['staff'] })
    expect(await liveOf(visitor('bob'))).toBeUndefined()
    const live = await liveOf(visitor('ann+staff'))
    const own = await liveOf(visitor('bob'), '/', 'other')
    const streams = [
      await listenFor(visitor('bob'), live),
      await listenFor(visitor('ann'), live),
      await listenFor(visitor(), live),
      await listenFor(visitor('bob'), { ...own, topics: live.topics }),
    ]
    await portal.broadcast('news')
    await settle()
    for (const { events, isOver } of streams)
      expect([events, isOver]).toEqual([[{ refused: [expect.any(String)] }], true])
  })

  test('only its own scope, and a job that names none', async () => {
    const scope = (c: any) => c.req.header('cookie')?.match(/login=(.)/)?.[1] ?? 'none'
    const { portal, visitor, watch, settle } = open({ action: (c) => c.broadcast('news') }, { scope })
    const streams = [await watch('ann'), await watch('bob')]
    const counts = async () => {
      await sleep(150)
      await settle()
      return streams.map(({ news }) => news.length)
    }
    await visitor('amy').post(ACTION)
    expect(await counts()).toEqual([1, 0])
    await portal.broadcast('news', { scope: 'b' })
    expect(await counts()).toEqual([1, 1])
    await portal.broadcast('news')
    expect(await counts()).toEqual([2, 2])
  })

  test('nothing after a logout, and nothing with a proof that has run out', async () => {
    const { visitor, watch } = open({ action: (c) => c.logout() })
    const [ann, bob] = [await watch('ann'), await watch('bob')]
    const live = await liveOf(visitor('bob'))
    await visitor('ann').post(ACTION)
    await soon(() => [ann.isOver, bob.isOver]).toEqual([true, false])
    stopClock(Date.now() + 71 * 60_000)
    expect(await (await connect(visitor('bob'), [live])).text()).toContain('refused')
  })
})

describe('a connection', () => {
  test.each([{}, [1], [{ topics: 'a', proof: '' }], [{ topics: [], proof: 1 }], null])('refuses %j', async (body) => {
    const response = await connect(open().visitor(), body)
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('needs a JSON array')])
  })

  test('is refused from another site, and with too large a body', async () => {
    const who = open().visitor()
    const headers = { 'sec-fetch-site': 'cross-site', origin: 'http://other.test' }
    expect((await who.fetch('/?hub-do=live', { method: 'POST', body: '[]', headers })).status).toBe(403)
    expect((await connect(who, [{ topics: ['x'.repeat(200_000)], proof: '' }])).status).toBe(413)
  })

  test('has limits, and gives its place back', async () => {
    const { visitor, watch, errors } = open(
      {},
      { limits: { liveConnections: 2, liveConnectionsPerUser: 1, liveTopics: 1 } },
    )
    const answer = async (login: string) => (await connect(visitor(login), [await liveOf(visitor(login))])).text()
    const ann = await watch('ann')
    expect(await answer('ann')).toContain('limits.liveConnectionsPerUser')
    await watch('bob')
    expect(await answer('cy')).toContain('limits.liveConnections)')
    expect(errors).toHaveLength(1)
    await ann.close()
    await sleep(0)
    const both = [await liveOf(visitor()), await liveOf(visitor(), '/', 'other')]
    const { value } = await (await connect(visitor(), both)).body!.getReader().read()
    expect(new TextDecoder().decode(value)).toContain(`"refused":["${both[1]!.proof}"]`)
  })

  test('that nobody reads is dropped', async () => {
    const { portal, visitor } = open({}, { limits: { liveConnections: 1 } })
    const live = await liveOf(visitor())
    const stalled = await connect(visitor(), [live])
    expect((await connect(visitor(), [live])).status).toBe(503)
    vi.useFakeTimers({ toFake: ['setTimeout'] })
    onTestFinished(() => void vi.useRealTimers())
    for (let count = 0; count < 101; count++) {
      await portal.broadcast('news')
      vi.advanceTimersByTime(100)
    }
    await expect(stalled.text()).rejects.toThrow('stalled')
    expect((await connect(visitor(), [live])).status).toBe(200)
  })

  test('ends when the portal closes', async () => {
    const { portal, watch } = open()
    const stream = await watch()
    await portal.close()
    await soon(() => stream.isOver).toBe(true)
  })
})

describe('a background refresh', () => {
  test('uses up no message and no refused form', async () => {
    const who = open({
      render: (c) => `[${c.form.getError('x') ?? ''}]`,
      action(c) {
        if (c.parameters.getValue('x')) c.refuseForm({ x: 'Wrong' })
        else c.flash('Saved')
      },
    }).visitor()
    await who.post(ACTION)
    expect(await who.text(QUIET)).not.toContain('Saved')
    expect(await who.text('/')).toContain('Saved')
    await who.post(ACTION, { x: '1' })
    expect(await who.text(QUIET)).toContain('[]')
    expect(await who.text('/')).toContain('[Wrong]')
  })

  test.each([
    [QUIET, 'none'],
    ['/', 'kept'],
  ])('is no use of the session: after an hour of %s, a value is %s', async (url, expected) => {
    const pass = stopClock()
    const who = open({
      action: (c) => c.session.set('x', 'kept'),
      render: (c) => c.session.get<string>('x') ?? 'none',
    }).visitor()
    await who.post(ACTION)
    for (let count = 0; count < 12; count++) {
      pass(300)
      await who.text(url)
    }
    expect(await who.window('/', 'a')).toBe(expected)
  })
})

describe('the cache', () => {
  test.each(['public', 'private'] as const)('drops %s markup at its own topic alone', async (scope) => {
    let renders = 0
    const { portal, visitor } = open({ cache: { seconds: -1, scope }, render: () => `${++renders}` })
    const who = visitor('ann')
    await who.text('/')
    await portal.broadcast('other')
    expect(await who.window('/', 'a')).toBe('1')
    await portal.broadcast('news')
    expect([await who.window('/', 'a'), await who.window('/', 'a')]).toEqual(['2', '2'])
  })

  test('renders a public window once for all who come together', async () => {
    let renders = 0
    const { portal, visitor } = open({
      cache: { seconds: 60, scope: 'public' },
      render: () => sleep(50, `[${++renders}]`),
    })
    await visitor().text('/')
    await portal.broadcast('news')
    const replies = await Promise.all(Array.from({ length: 50 }, (_, index) => visitor(`user${index}`).text(QUIET)))
    expect([renders, replies.every((reply) => reply.includes('[2]'))]).toEqual([2, true])
  })

  test('keeps no markup that a broadcast has overtaken', async () => {
    const gate = createGate()
    let value = 'old'
    const render = async () => {
      const read = value
      await gate.pass()
      return read
    }
    const { portal, visitor } = open({ cache: { seconds: -1, scope: 'public' }, render })
    const first = visitor().window('/', 'a')
    await gate.reached
    value = 'new'
    await portal.broadcast('news')
    gate.open()
    expect([await first, await visitor().window('/', 'a')]).toEqual(['old', 'new'])
  })
})

describe('with a broker that', () => {
  test('loses a message, each server notices by the count', async () => {
    const broker = createFaultyBroker()
    const [one, two] = [open({}, { broker }), open({}, { broker })]
    const stream = await two.watch()
    broker.losesMessages = true
    await one.portal.broadcast('news')
    await soon(() => stream.news.length).toBe(1)
  })

  test('is down, actions succeed, nothing is cached, and their broadcasts follow', async () => {
    const broker = createFaultyBroker()
    let count = 0
    const a = { cache: { seconds: -1, scope: 'public' as const }, render: () => `${count}` }
    const one = open({ ...a, action: (c) => c.broadcast('news') }, { broker })
    const stream = await open(a, { broker }).watch()
    await one.visitor().text('/')
    broker.isDown = true
    count++
    expect((await one.visitor().post(ACTION)).status).toBe(303)
    expect(await one.visitor().window('/', 'a')).toBe('1')
    expect(String(one.errors[0])).toContain('The broker is unavailable')
    broker.isDown = false
    await soon(() => stream.news.length).toBeGreaterThan(0)
  })

  test.each([
    ['has forgotten everything', { epoch: 'two', secret: 'new', count: 0 }],
    ['is back from a backup', { epoch: 'one', secret: 'secret', count: 1 }],
  ])('%s, a later change still arrives', async (_, clock) => {
    const broker = createFaultyBroker()
    broker.clock.count = 50
    const { portal, watch } = open({}, { broker })
    const stream = await watch()
    broker.clock = clock
    await portal.broadcast('news')
    await soon(() => stream.news.length).toBeGreaterThan(0)
  })

  test('no page needs, it is never called, and the page has no more script', async () => {
    const broker = createFaultyBroker()
    const { visitor } = openPortal({ broker, pages: [{ path: '/', windows: toWindows({ a: { action() {} } }) }] })
    await visitor('ann').post(ACTION)
    expect([(await visitor('ann').text('/')).match(/<script src/g), broker.calls]).toEqual([['<script src'], 0])
  })
})
