import { Hono } from 'hono'
import { describe, expect, test } from 'vitest'
import { SESSION_COOKIE } from '../../support/visitor.js'
import { createGate, type Options, openLab, openPortal, spyStore, stopClock } from './lab.js'

describe('scopes', () => {
  test("the default is the window's; the application's is shared by its windows on every page", async () => {
    const who = openLab().browser()
    await who.action(({ session }) => {
      session.set('n', 'window')
      session.set('n', 'application', 'application')
    })
    expect(await who.session()).toEqual({ n: 'window' })
    for (const place of [{ window: 'b' }, { url: '/other' }]) {
      expect(await who.session(undefined, place)).toEqual({})
      expect(await who.session('application', place)).toEqual({ n: 'application' })
    }
  })

  test('another application and another browser see nothing of it', async () => {
    const lab = openLab({}, (a) => {
      const b = { ...a, name: 'second' }
      return { applications: [{ name: 'shop', portlets: [b] }], pages: [{ path: '/', windows: { a, b } }] }
    })
    const ann = lab.browser('ann')
    await ann.action((c) => c.session.set('n', 1, 'application'))
    expect(await ann.session('application', { window: 'b' })).toEqual({})
    expect(await lab.browser('ann').session('application')).toEqual({})
  })
})

describe('values', () => {
  test.each(['head', 'action', 'event', 'resource'] as const)('%s may write', async (phase) => {
    const who = openLab().browser()
    await who[phase]((c: any) => c.session.set('n', { list: [1, null, '\u0000😀'] }))
    expect(await who.session()).toEqual({ n: { list: [1, null, '\u0000😀'] } })
  })

  test('render may not', () =>
    openLab()
      .browser()
      .render(({ session }: any) => {
        for (const change of [() => session.set('n', 1), () => session.remove('n'), session.invalidate])
          expect(change).toThrow('read-only in render')
      }))

  test('they are copies, and remove and undefined take a name away', async () => {
    const who = openLab().browser()
    await who.action(({ session }) => {
      const list = [1]
      for (const name of ['a', 'b', 'c']) session.set(name, list)
      list.push(2)
      session.get<number[]>('a')!.push(3)
    })
    await who.action(({ session }) => {
      session.remove('b')
      session.set('c', undefined)
    })
    expect(await who.session()).toEqual({ a: [1] })
  })

  test('a function and an unknown scope are refused', () =>
    openLab()
      .browser()
      .action(({ session }) => {
        expect(() => session.set('f', () => {})).toThrow('"f" must be something that JSON can hold')
        expect(() => session.get('n', 'portlet' as never)).toThrow('"window" or "application"')
      }))

  test('a write past 256 KB for the window throws, and changes nothing', async () => {
    const who = openLab().browser()
    await who.action((c) => c.session.set('a', 'x'.repeat(250_000)))
    await who.action(({ session }) => {
      session.set('b', 1)
      expect(() => session.set('b', 'é'.repeat(7000))).toThrow(/window "a".*limits.storedBytes/)
    })
    expect((await who.session()).b).toBe(1)
  })

  test('a handler that throws or runs out of time changes nothing', async () => {
    const who = openLab({}, { limits: { handlerMs: 20 } }).browser()
    const failing = who.event((c) => {
      c.session.set('n', 1)
      throw new Error('Oops')
    })
    await expect(failing).rejects.toThrow('Oops')
    await who.event(async (c) => {
      c.session.set('n', 2)
      await new Promise((resolve) => c.signal.addEventListener('abort', resolve))
      expect(() => c.session.set('n', 3)).toThrow('had ended')
    })
    expect(who.sessionId).toBeUndefined()
  })
})

describe('the cookie', () => {
  test.each(['ann', undefined])('is not set until something is kept (user: %s)', async (login) => {
    const store = spyStore()
    const who = openLab({}, { store }).browser(login)
    await who.session()
    await who.action(
      (c) => [c.session.get('n'), c.session.remove('n'), c.session.invalidate(), c.preferences.store()][3],
    )
    expect(who.response.headers.has('set-cookie')).toBe(false)
    expect(store.write).not.toHaveBeenCalled()
  })

  test.each([
    ['http://host', ''],
    ['https://host', 'Secure; '],
  ])('at %s is random, HttpOnly and SameSite, for the mount path', async (origin, secure) => {
    const a = { name: 'a', head: (c: any) => c.session.set('n', 1), render: () => '' }
    const app = new Hono().route('/portal', openPortal({ pages: [{ path: '/p', windows: { a } }] }).portal.app)
    const cookie = async () => (await app.request(`${origin}/portal/p`)).headers.get('set-cookie')
    expect(await cookie()).toMatch(
      RegExp(`^${SESSION_COOKIE}=[0-9a-f]{48}; Path=/portal; HttpOnly; ${secure}SameSite=Lax$`),
    )
    expect(await cookie()).not.toBe(await cookie())
  })

  test.each(['a'.repeat(48), '%zz"'])("never takes the browser's own id: %s", async (id) => {
    const who = openLab().browser()
    who.cookies.set(SESSION_COOKIE, id)
    await who.action((c) => c.session.set('n', 1))
    expect(who.sessionId).not.toBe(id)
    expect(await who.session()).toEqual({ n: 1 })
  })
})

describe('the end', () => {
  test('comes after the idle time, which each use starts anew', async () => {
    const wait = stopClock()
    const who = openLab({}, { limits: { sessionIdleMs: 100_000 } }).browser()
    await who.action((c) => c.session.set('n', 1))
    for (const use of [who.render, who.resource, who.action]) {
      wait(90)
      expect(await use((c: any) => c.session.get('n'))).toBe(1)
    }
    wait(100)
    expect(await who.session()).toEqual({})
  })

  test('is not moved by a write for every request', async () => {
    stopClock()
    const store = spyStore()
    const who = openLab({}, { store }).browser()
    await who.action((c) => c.session.set('n', 1))
    await who.session()
    expect(store.write).toHaveBeenCalledOnce()
  })

  test('invalidate ends it for every window, and for a copy of the cookie', async () => {
    const lab = openLab()
    const [who, copy] = [lab.browser(), lab.browser()]
    await who.action((c) => c.session.set('n', 1), { window: 'b' })
    copy.cookies.set(SESSION_COOKIE, who.sessionId!)
    await who.action((c) => c.session.invalidate())
    expect(who.sessionId).toBeUndefined()
    expect(await copy.session(undefined, { window: 'b' })).toEqual({})
  })

  test('a write after invalidate starts a new one', async () => {
    const who = openLab().browser()
    await who.action((c) => c.session.set('old', 1))
    const id = who.sessionId
    await who.action(({ session }) => {
      session.set('before', 1)
      session.invalidate()
      session.set('after', session.getNames())
    })
    expect(who.sessionId).not.toBe(id)
    expect(await who.session()).toEqual({ after: [] })
  })
})

describe('concurrent requests', () => {
  async function overtake(fast: (c: any) => unknown) {
    const lab = openLab({ concurrent: true })
    const who = lab.browser()
    await who.action((c) => c.session.set('fast', 0))
    const copy = lab.browser()
    copy.cookies.set(SESSION_COOKIE, who.sessionId!)
    const gate = createGate()
    const slow = who.action((c) => gate.pass().then(() => c.session.set('slow', 1)))
    await gate.reached
    await who.action(fast)
    const id = who.sessionId
    gate.open()
    await slow
    expect(who.sessionId).toBe(id)
    return { who, copy }
  }

  test('writes to different names are both kept', async () => {
    const { who } = await overtake((c) => c.session.set('fast', 1))
    expect(await who.session()).toEqual({ fast: 1, slow: 1 })
  })

  test("a slow request doesn't revive an ended session", async () => {
    const { copy } = await overtake((c) => c.session.invalidate())
    expect(await copy.session()).toEqual({})
  })

  test("a slow request's write follows a login, and doesn't bring the old id back", async () => {
    const { who, copy } = await overtake((c) => c.login('ann', 'secret'))
    expect([await who.session(), await copy.session()]).toEqual([{ fast: 0, slow: 1 }, {}])
  })

  test('changes are saved before the response starts, even while a window is slow', async () => {
    const gate = createGate()
    const head = (c: any) => c.session.set('n', 1, 'application')
    const lab = openLab(
      {},
      (a): Options => ({
        limits: { slowWindowMs: 0 },
        pages: [
          { path: '/', windows: { a } },
          { path: '/slow', windows: { slow: { name: 'slow', head, render: gate.pass } } },
        ],
      }),
    )
    const who = lab.browser()
    const response = await who.fetch('/slow')
    expect(await who.session('application')).toEqual({ n: 1 })
    gate.open()
    await response.text()
  })
})
