import type { PortalOptions, PortletDefinition } from 'portlet-hub/server'
import { describe, expect, test, vi } from 'vitest'
import { stalled } from '../../support/endpoint.js'
import { createGate, stopClock } from '../state/lab.js'
import { ACTION, cart, newKey, openServer, sharedStores } from './submits.js'

for (const kind of sharedStores) {
  describe.skipIf(kind.skip)(`on ${kind.name}`, () => {
    const createStores = kind.use()

    async function twoServers(a: Partial<PortletDefinition>, login?: string, options?: Partial<PortalOptions>) {
      const [one, two] = (await createStores()).map((store) => openServer({ a }, { store, ...options }))
      const first = one!.browser(login)
      return { first, second: two!.browser(first), one: one!, two: two! }
    }

    /** The action whose `sku` is `slow` waits at the gate. */
    function gated(more?: Partial<PortletDefinition>) {
      const gate = createGate()
      const ran: string[] = []
      const action = async (c: any) => {
        ran.push(c.parameters.getValue('sku'))
        if (ran.at(-1) === 'slow') await gate.pass()
        return (cart.action as any)(c)
      }
      return { gate, ran, portlet: { ...cart, action, resource: () => new Response('data'), ...more } }
    }

    test.each(['ann', undefined])('60 adds at once by %s on two servers are all kept', async (login) => {
      const { first, second } = await twoServers(cart, login)
      await first.post(ACTION, { sku: 'first' })
      const skus = Array.from({ length: 60 }, (_, index) => `sku${index}`)
      const statuses = await Promise.all(
        skus.map(async (sku, at) => (await (at % 2 ? first : second).post(ACTION, { sku })).status),
      )
      expect(new Set(statuses)).toEqual(new Set([303]))
      expect((await first.window('/', 'a'))!.split(',').sort()).toEqual(['first', ...skus].sort())
    })

    test("adds to a list in a user's preferences are all kept, from several browsers", async () => {
      const { one, two } = await twoServers({
        action(c) {
          c.preferences.setValues('skus', [...c.preferences.getValues('skus', []), c.parameters.getValue('sku', '')])
          return c.preferences.store()
        },
        render: (c) => c.preferences.getValues('skus', []).length,
      })
      await Promise.all(
        Array.from({ length: 20 }, (_, at) => (at % 2 ? one : two).browser('ann').post(ACTION, { sku: `${at}` })),
      )
      expect(await one.browser('ann').window('/', 'a')).toBe('20')
    })

    test("a user's overlapping first writes share a session", async () => {
      const { first, second } = await twoServers(cart, 'ann')
      await Promise.all([first.post(ACTION, { sku: 'x' }), second.post(ACTION, { sku: 'y' })])
      expect((await first.window('/', 'a'))!.split(',').sort()).toEqual(['x', 'y'])
    })

    test('so do those of resources, and of a resource beside an action', async () => {
      const gate = createGate()
      const { first, second } = await twoServers(
        {
          action: (c) => gate.pass().then(() => c.session.set('action', 1)),
          resource: (c) => new Response(void c.session.set(c.resourceId!, 1)),
          render: (c) => c.session.getNames().join(),
        },
        'ann',
      )
      const acting = first.post(ACTION)
      await gate.reached
      await Promise.all([first, second].map((who, at) => who.post(`/?hub-window=a&hub-do=resource&hub-id=r${at}`)))
      gate.open()
      await acting
      expect(await first.window('/', 'a')).toBe('action,r0,r1')
    })

    test('pages, resources and other users never wait, and the wait of an action is bounded', async () => {
      const { gate, ran, portlet } = gated()
      const { first, second, two } = await twoServers(portlet, 'ann', { limits: { turnMs: 50 } })
      const slow = first.post(ACTION, { sku: 'slow' })
      await gate.reached
      expect(await second.window('/', 'a')).toBe('empty')
      expect(await second.text('/?hub-window=a&hub-do=resource')).toBe('data')
      expect((await two.browser('bob').post(ACTION, { sku: 'bob' })).status).toBe(303)

      const key = crypto.randomUUID()
      for (const who of [first, second]) {
        const { error } = await who.submit({ key, fields: { sku: 'late' } })
        expect(error).toMatchObject({ status: 503, final: false, message: expect.stringContaining("didn't run") })
      }
      expect(String(two.errors)).toContain('limits.turnMs')
      gate.open()
      await slow
      expect((await second.submit({ key, fields: { sku: 'late' } })).error).toBeUndefined()
      expect(ran).toEqual(['slow', 'bob', 'late'])
    })

    test('a body that stalls holds no turn', async () => {
      const { first, second } = await twoServers(cart, 'ann', { limits: { turnMs: 50 } })
      const leave = new AbortController()
      const headers = { 'content-type': 'application/x-www-form-urlencoded' }
      const slow = first.fetch(ACTION, {
        method: 'POST',
        headers,
        body: stalled('sku='),
        duplex: 'half',
        signal: leave.signal,
      } as RequestInit)
      expect((await second.post(ACTION, { sku: 'x' })).status).toBe(303)
      leave.abort()
      expect((await slow).status).toBe(400)
    })

    test('a concurrent portlet takes no turn', async () => {
      const { gate, portlet } = gated({ concurrent: true })
      const { first, second } = await twoServers(portlet, 'ann', { limits: { turnMs: 50 } })
      const slow = first.post(ACTION, { sku: 'slow' })
      await gate.reached
      expect((await second.post(ACTION, { sku: 'quick' })).status).toBe(303)
      gate.open()
      expect((await slow).status).toBe(303)
    })

    test('an action that fails gives its turn up', async () => {
      const { first, second } = await twoServers({ action: () => Promise.reject(new Error('planned')) }, 'ann', {
        limits: { turnMs: 50 },
      })
      expect([(await first.post(ACTION)).status, (await second.post(ACTION)).status]).toEqual([500, 500])
    })

    test.each(['ann', undefined])(
      'an identical form from %s joins one that is running, and runs again after it',
      async (login) => {
        const { gate, ran, portlet } = gated()
        const { first, second } = await twoServers(portlet, login)
        await first.post(ACTION, { sku: 'first' })
        const leave = new AbortController()
        const click = (who: typeof first, id: string, signal?: AbortSignal) =>
          who.fetch(ACTION, {
            method: 'POST',
            body: new URLSearchParams({ sku: 'slow' }),
            headers: { accept: 'text/html', 'x-request-id': id },
            signal,
          })
        const clicks = [click(first, '1', leave.signal)]
        await gate.reached
        leave.abort()
        clicks.push(click(first, '2'), click(second, '3'))
        await new Promise((resume) => setTimeout(resume, 300))
        gate.open()
        expect((await Promise.all(clicks)).map(({ status }) => status)).toEqual([303, 303, 303])
        expect(ran).toEqual(['first', 'slow'])
        await click(second, '4')
        expect(await first.window('/', 'a')).toBe('first,slow,slow')
      },
    )

    if (!kind.isDatabase) return

    test('a turn is renewed while its action runs', async () => {
      vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
      try {
        const { gate, portlet } = gated()
        const { first, second } = await twoServers(portlet, 'ann', { limits: { turnMs: 50 } })
        const slow = first.post(ACTION, { sku: 'slow' })
        await gate.reached
        for (let seconds = 0; seconds < 14; seconds += 2) {
          vi.advanceTimersByTime(2000)
          expect((await second.post(ACTION, { sku: 'other' })).status).toBe(503)
        }
        gate.open()
        expect((await slow).status).toBe(303)
      } finally {
        vi.useRealTimers()
      }
    })

    test('a turn that is not renewed lapses within 10 s, and its holder can neither commit nor store', async () => {
      const wait = stopClock()
      vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
      const gate = createGate()
      const stored = vi.fn()
      const { first, second, one } = await twoServers(
        {
          ...cart,
          async action(c) {
            await (cart.action as any)(c)
            if (c.parameters.getValue('sku') !== 'slow') return
            await gate.pass()
            c.setCookie('slow', 'yes')
            c.preferences.setValue('x', '1')
            await c.preferences.store().then(stored, () => {})
          },
        },
        'ann',
      )
      await first.post(ACTION, { sku: 'first' })
      const key = crypto.randomUUID()
      const slow = first.submit({ key, fields: { sku: 'slow' } })
      await gate.reached
      wait(10)
      expect((await second.post(ACTION, { sku: 'next' })).status).toBe(303)
      expect((await second.submit({ key, age: 10_000, fields: { sku: 'slow' } })).error).toMatchObject({
        code: 'unsure',
        final: true,
      })
      gate.open()
      expect((await slow).error.code).toBe('unsure')
      expect([await first.window('/', 'a'), first.cookies.has('slow'), stored.mock.calls]).toEqual([
        'first,next',
        false,
        [],
      ])
      expect(String(one.errors)).toContain('lapsed')
    })
  })
}

describe.each([undefined, 'ann'])('a first write of %s whose reply is still on its way', (user) => {
  test.each([
    ['the same browser joins its session', true, 'apple,pear'],
    ['another browser does not', false, 'pear'],
  ])('%s', async (_, isSame, expected) => {
    const { browser } = openServer({ a: cart })
    const mark = newKey()
    await browser(user).submit({ mark, fields: { sku: 'apple' } })
    const tab = browser(user)
    await tab.submit({ mark: isSame ? mark : newKey(), fields: { sku: 'pear' } })
    expect(await tab.window('/', 'a')).toBe(expected)
  })
})

test('a new visitor’s tabs take turns', async () => {
  const { browser } = openServer({ a: cart })
  const mark = newKey()
  const tabs = [browser(), browser(), browser()]
  await Promise.all(tabs.map((tab) => tab.submit({ mark, fields: { sku: 'x' } })))
  expect(await Promise.all(tabs.map((tab) => tab.window('/', 'a')))).toEqual(Array(3).fill('x,x,x'))
})
