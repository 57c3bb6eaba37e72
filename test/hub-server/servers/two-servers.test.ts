import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { hasPostgres } from '../../support/postgres.js'
import { SESSION_COOKIE, Visitor } from '../../support/visitor.js'
import { usePostgres } from '../stores/databases.js'
import { actionUrl, DATA_URL, type ServerProcess, startServer } from './start-server.js'

describe.skipIf(!hasPostgres)('two server processes on one PostgreSQL', { timeout: 120_000 }, () => {
  const database = usePostgres()
  let servers: ServerProcess[] = []
  beforeAll(async () => {
    const address = await database().createDatabase()
    servers = await Promise.all([startServer(address), startServer(address)])
  })
  afterAll(() => Promise.all(servers.map(({ kill }) => kill())))

  /** Each request goes to the server that didn't get the last one. */
  function browser(login?: string) {
    let count = 0
    const who = new Visitor((url, init) => fetch(servers[count++ % 2]!.origin + url, init), login)
    const twice = async <T>(ask: () => Promise<T>) => [await ask(), await ask()]
    return Object.assign(who, { twice, data: async () => (await who.fetch(DATA_URL)).json() })
  }

  test('share a session', async () => {
    const who = browser()
    for (let count = 0; count < 5; count++) await who.post(actionUrl('count'))
    expect(await who.twice(who.data)).toMatchObject(Array(2).fill({ session: { count: 5 } }))
  })

  test('keep concurrent writes to different names', async () => {
    const who = browser('busy')
    await who.post(actionUrl('count'))
    const names = Array.from({ length: 15 }, (_, index) => `n${index}`)
    await Promise.all([
      ...names.map((name) => who.post(actionUrl('count'), { name })),
      ...names.map((name) => who.post(actionUrl('store'), { [name]: '1' })),
    ])
    const { session, preferences } = await who.data()
    expect([Object.keys(session).length, Object.keys(preferences).length]).toEqual([16, 15])
  })

  test('both forget the old id at a login, and the session at a logout', async () => {
    const [who, copy] = [browser(), browser()]
    await who.post(actionUrl('count'))
    for (const [name, kept] of [
      ['login', { count: 1 }],
      ['logout', {}],
    ] as const) {
      for (const [cookie, value] of who.cookies) copy.cookies.set(cookie, value)
      await who.post(actionUrl(name))
      expect((await who.data()).session).toEqual(kept)
      expect((await copy.twice(copy.data)).map(({ session }) => session)).toEqual([{}, {}])
      expect(copy.cookies.get(SESSION_COOKIE)).not.toBe(who.sessionId)
    }
  })

  test.each(['bob', undefined])('share the preferences of %s', async (login) => {
    const who = browser(login)
    await who.post(actionUrl('store'), { x: '1' })
    await who.post(actionUrl('store'), { y: '2' })
    expect(await who.twice(who.data)).toMatchObject(Array(2).fill({ preferences: { x: ['1'], y: ['2'] } }))
  })

  test("take each other's partial action tokens", async () => {
    const who = browser()
    const { token } = await (await who.post('/?hub-window=desk&hub-do=token')).json()
    const replies = await who.twice(() => who.text(`${actionUrl('count', 'partial')}&hub-token=${token}`))
    const sessions = replies.map((text) => JSON.parse(JSON.parse(text).windows[0].renderData.content).session)
    expect(sessions).toEqual([{ count: 1 }, { count: 2 }])
  })

  test("show each other's form errors, once", async () => {
    const who = browser()
    await who.post(actionUrl('signUp'), { email: 'typed' })
    expect(await who.twice(() => who.window('/', 'desk'))).toEqual(['typed is no address', ' '])
  })

  test('both drop cached markup when one runs an event', async () => {
    const who = browser()
    const see = () => who.twice(() => who.window('/', 'news'))
    const before = await see()
    expect(await see()).toEqual(before)
    await browser().post(actionUrl('publish'))
    expect(new Set([...before, ...(await see())]).size).toBe(4)
  })

  test.each(['fast', 'immediate'] as const)(
    "show a clear error after the database's %s stop, and recover",
    async (mode) => {
      const who = browser(mode)
      await who.post(actionUrl('count'))
      await who.post(actionUrl('store'), { x: '1' })
      await database().stop(mode)

      for (const response of await who.twice(() => who.fetch('/', { headers: { accept: 'text/html' } }))) {
        expect([response.status, response.headers.get('retry-after')]).toEqual([503, '5'])
        const text = await response.text()
        expect(text).toMatch(/<h1.*database is unavailable/)
        expect(text).not.toMatch(/ECONN|postgres|127\.0/i)
      }
      const reply = await who.post(`${actionUrl('count')}&hub-reply=markup`, { 'hub-call': '{}' })
      expect((await reply.json()).error).toMatchObject({ status: 503, message: expect.stringContaining('database') })

      await database().start()
      const statuses = () => who.twice(async () => (await who.fetch('/', { method: 'HEAD' })).status)
      await expect.poll(statuses, { timeout: 60_000 }).toEqual([200, 200])
      await who.twice(() => who.post(actionUrl('count')))
      expect(await who.data()).toEqual({ session: { count: 3 }, preferences: { x: ['1'] } })
    },
  )
})
