import type { PortalOptions, Store } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'
import { toWindows } from '../../support/endpoint.js'
import { openPortal, spyStore } from '../state/lab.js'
import { databases, open } from '../stores/databases.js'

const windows = toWindows({
  a: {
    cache: { seconds: 60 },
    render: (c) => `${c.session.get('note')} ${c.preferences.getValue('note')}`,
    action: {
      in: (c) => c.login(c.parameters.getValue('name', ''), 'secret'),
      default(c) {
        c.session.set('note', 'kept')
        c.preferences.setValue('note', 'kept')
        return c.preferences.store()
      },
    },
  },
  b: {},
})

function openSite(options: Partial<PortalOptions>) {
  const { portal, visitor } = openPortal({
    pages: [
      { path: '/', editable: 'user', windows },
      { path: '/old', windows },
    ],
    ...options,
  })
  /** Leaves a session that has moved at a login, preferences on two pages, and an arranged page. */
  async function settle(name: string, query = '') {
    const who = visitor()
    const act = (path: string, window: string, fields = {}) =>
      who.post(`${path}?${query}&hub-window=${window}&hub-do=action`, fields)
    await act('/', 'a')
    await act('/', 'a', { 'javax.portlet.action': 'in', name })
    for (const path of ['/', '/old']) await act(path, 'a')
    await act('/', 'pageEditor', { remove: 'b' })
    const sees = async () => [await who.window(`/?${query}`, 'a'), await who.window(`/?${query}`, 'b')]
    expect(await sees()).toEqual(KEPT)
    return sees
  }
  return { portal, settle }
}

const KEPT = ['kept kept', undefined]
const ERASED = ['undefined undefined', 'b']

async function expectErased(store: Store) {
  const { portal, settle } = openSite({ store })
  const browsers = [await settle('ann'), await settle('ann'), await settle('anna')]
  await portal.undeploy({ pages: ['/old'] })
  await portal.eraseUser('ann')
  const ids = await store.idsStartingWith?.('')
  if (ids) {
    const texts = (await store.read(ids)).map((record, at) => record && `${ids[at]} ${[...record.entries]}`).join('\n')
    expect([/\banna\b/.test(texts), /.*\bann\b.*/.exec(texts)?.[0]]).toEqual([true, undefined])
  }
  expect(await Promise.all(browsers.map((sees) => sees()))).toEqual([ERASED, ERASED, KEPT])
}

test('in memory, it erases all of one user and nothing of another', () => expectErased(memoryStore()))
test("it does so in a user's store that can't list its ids", () => expectErased(spyStore()))

for (const database of databases)
  describe.skipIf(database.skip)(database.name, () => {
    const create = database.use()
    test('it erases all of one user and nothing of another', async () => expectErased(open(await create()).store))
  })

test('it erases in one scope, which it must be told', async () => {
  const { portal, settle } = openSite({ scope: (c) => c.req.query('tenant') ?? '' })
  const browsers = [await settle('ann', 'tenant=north'), await settle('ann', 'tenant=south'), await settle('ann')]
  await expect(portal.eraseUser('ann')).rejects.toThrow('eraseUser(id, { scope })')
  await expect(portal.eraseUser('', { scope: 'north' })).rejects.toThrow("the user's id")
  await portal.eraseUser('ann', { scope: 'north' })
  expect(await Promise.all(browsers.map((sees) => sees()))).toEqual([ERASED, KEPT, KEPT])
})

test("it drops the user's cached markup, and ends their streams", async () => {
  let renders = 0
  const a = {
    cache: { seconds: 60 },
    render: (c) => `${c.user?.id} ${++renders}`,
    resource: () => new Response(new ReadableStream(), { headers: { 'content-type': 'text/event-stream' } }),
  }
  const { portal, visitor } = openPortal({ pages: [{ path: '/', windows: toWindows({ a }) }] })
  const [ann, bob] = [visitor('ann'), visitor('bob')]
  const seen = async () => [await ann.window('/', 'a'), await bob.window('/', 'a')]
  const before = await seen()
  expect(await seen()).toEqual(before)
  const stream = await ann.fetch('/?hub-window=a&hub-do=resource')
  await portal.eraseUser('ann')
  expect(await seen()).toEqual([`ann ${renders}`, before[1]])
  expect(before[0]).not.toBe(`ann ${renders}`)
  expect(await stream.text()).toBe('')
})
