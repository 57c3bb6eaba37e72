import { describe, expect, test } from 'vitest'
import { SESSION_COOKIE } from '../../support/visitor.js'
import { ACTION, openServer, sharedStores } from '../actions/submits.js'
import { createGate, stopClock } from '../state/lab.js'

const RESOURCE = '/?hub-window=a&hub-do=resource'

for (const kind of sharedStores) {
  describe.skipIf(kind.skip)(`sessions on ${kind.name}`, () => {
    const createStores = kind.use()

    /** A request does what its fields say, in this order: `wait`, `login`, `add`, `set`. */
    async function start(login?: string) {
      const gate = createGate()
      const work = async ({ parameters, session, login }: any) => {
        if (parameters.getValue('wait')) await gate.pass()
        if (parameters.getValue('login')) await login(parameters.getValue('login'), 'secret')
        if (parameters.getValue('add')) session.set('cart', (session.get('cart') ?? '') + parameters.getValue('add'))
        if (parameters.getValue('set')) session.set(parameters.getValue('set'), 1)
        return new Response()
      }
      const render = ({ session }: any) =>
        session
          .getNames()
          .map((name: string) => `${name}=${session.get(name)}`)
          .join() || 'empty'
      const [one, two] = (await createStores()).map((store) =>
        openServer({ a: { action: work, resource: work, render } }, { store }),
      )
      const who = one!.browser(login)
      await who.post(ACTION, { add: 'a' })
      return { gate, who, tab: two!.browser(who), shown: () => who.window('/', 'a') }
    }

    test('a request without the login sees nothing, and ends nothing', async () => {
      const { who, shown } = await start('ann')
      who.cookies.delete('login')
      expect([await shown(), (await who.fetch('/')).headers.get('set-cookie')]).toEqual(['empty', null])
      who.cookies.set('login', 'ann')
      expect(await shown()).toBe('cart=a')
    })

    test.each(['the host', 'an action'])(
      'what is written without the login joins the session when %s logs the user in',
      async (by) => {
        const { who, shown } = await start('ann')
        who.cookies.delete('login')
        await who.post(RESOURCE, { set: 'seen', add: 'x' })
        expect(await shown()).toBe('cart=x,seen=1')
        if (by === 'the host') who.cookies.set('login', 'ann')
        await who.post(ACTION, { add: 'b', ...(by === 'an action' && { login: 'ann' }) })
        expect([await shown(), await shown()]).toEqual(Array(2).fill('cart=ab,seen=1'))
      },
    )

    test("a hidden session doesn't reach the next user", async () => {
      const { who, shown } = await start('ann')
      who.cookies.delete('login')
      await who.post(ACTION, { set: 'seen' })
      await who.post(ACTION, { login: 'bob' })
      expect(await shown()).toBe('seen=1')
    })

    test("requests that all meet the host's login first keep one session, with all their writes", async () => {
      const { who, tab, shown } = await start()
      who.cookies.set('login', 'ann')
      const late = who.deaf()
      await Promise.all([
        who.text('/'),
        tab.post(RESOURCE, { set: 'x' }),
        who.post(RESOURCE, { set: 'y' }),
        tab.post(ACTION, { add: 'b' }),
      ])
      await late.post(ACTION, { add: 'c' })
      expect([await shown(), late.sessionId]).toEqual(['cart=abc,x=1,y=1', who.sessionId])
    })

    test("a write while the login's action runs, and one that ends after it, are both kept", async () => {
      const { gate, who, tab, shown } = await start()
      const slow = [who.post(ACTION, { wait: '1', login: 'ann' })]
      await gate.reached
      await tab.post(RESOURCE, { set: 'during' })
      gate.open()
      await Promise.all(slow)
      expect(await shown()).toBe('cart=a,during=1')

      const second = await start()
      const copy = second.who.deaf()
      const writing = copy.post(RESOURCE, { wait: '1', set: 'after' })
      await second.gate.reached
      await second.tab.post(ACTION, { login: 'ann' })
      second.gate.open()
      expect((await writing).headers.get('set-cookie')).toBeNull()
      expect([await second.shown(), await copy.window('/', 'a')]).toEqual(['after=1,cart=a', 'empty'])
    })

    test('an action that waited behind a login adds to the same session, and is not told its id', async () => {
      const { gate, who, tab, shown } = await start()
      const loggingIn = who.post(ACTION, { wait: '1', login: 'ann' })
      await gate.reached
      const adding = tab.post(ACTION, { add: 'b' })
      await new Promise((resume) => setTimeout(resume, 20))
      gate.open()
      await loggingIn
      expect([(await adding).status, (await adding).headers.get('set-cookie'), await shown()]).toEqual([
        303,
        null,
        'cart=ab',
      ])
    })

    test("the old id opens nothing after a login: its action doesn't run at first, and later runs apart", async () => {
      const wait = stopClock()
      const { who, shown } = await start()
      const old = who.deaf()
      await who.post(ACTION, { login: 'ann' })
      expect((await old.post(ACTION, { add: 'x' })).status).toBe(409)
      wait(6)
      await old.post(ACTION, { set: 'own' })
      expect([await old.window('/', 'a'), await shown()]).toEqual(['own=1', 'cart=a'])
      expect(old.cookies.get(SESSION_COOKIE)).not.toBe(who.sessionId)
      // It may be the same browser, which never got the login's answer.
      await old.post(ACTION, { login: 'ann' })
      expect(await old.window('/', 'a')).toBe('cart=a,own=1')
    })
  })
}
