import type { PortletDefinition, ResourceContext } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { openPortal, stopClock } from './lab.js'

const PUBLIC = { seconds: 60, scope: 'public' } as const
const URL = '/?hub-window=a&hub-do=resource'

/** `respond` gets the number of the call as text. The window's action stores a preference. */
function cached(
  cache: PortletDefinition['cache'],
  respond = (_: ResourceContext, call: string): Response | undefined => new Response(call),
) {
  let calls = 0
  const a: PortletDefinition = {
    name: 'a',
    cache,
    render: () => '',
    resource: (c) => respond(c, String(++calls)),
    action(c) {
      c.preferences.setValue('unit', 'miles')
      return c.preferences.store()
    },
  }
  return openPortal({ pages: [{ path: '/', windows: { a } }] }).visitor
}

test('a hit has the same bytes and headers, until its time is up or an action drops it', async () => {
  const wait = stopClock()
  const visitor = cached(PUBLIC, (_, call) => new Response(new Uint8Array([0, 255]), { headers: { 'x-call': call } }))
  const get = async () => {
    const response = await visitor().fetch(URL)
    expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255])
    return response.headers.get('x-call')
  }
  expect([await get(), await get(), await get()]).toEqual(['1', '1', '1'])
  wait(60)
  expect(await get()).toBe('2')
  await visitor().post('/?hub-window=a&hub-do=action')
  expect(await get()).toBe('3')
})

test.each(['hub-id=x', 'hub-param.n=1', 'n=1', 'hub-cache=cacheLevelFull', 'a.n=1'])(
  '%s has its own entry',
  async (more) => {
    const who = cached(PUBLIC)()
    expect([await who.text(URL), await who.text(`${URL}&${more}`), await who.text(URL)]).toEqual(['1', '2', '1'])
  },
)

test.each([
  ['a private cache', 60, {}],
  ['a response that says private', PUBLIC, { 'cache-control': 'private, max-age=5' }],
])('%s is for one user', async (_, cache, headers) => {
  const visitor = cached(cache, (_, call) => new Response(call, { headers }))
  const seen = []
  for (const login of ['ann', 'bob', 'ann']) seen.push(await visitor(login).text(URL))
  expect(seen).toEqual(['1', '2', '1'])
})

describe('the cache is passed by', () => {
  test.each<RequestInit>([{ method: 'POST' }, { method: 'DELETE' }, { headers: { range: 'bytes=0-' } }])(
    'for %j',
    async (init) => {
      const who = cached(PUBLIC)()
      expect([await who.text(URL), await who.text(URL, init), await who.text(URL)]).toEqual(['1', '2', '1'])
    },
  )

  test.each<ResponseInit>([
    { status: 404 },
    { headers: { 'set-cookie': 'a=1' } },
    { headers: { vary: 'accept' } },
    { headers: { 'cache-control': 'no-store' } },
    { headers: { 'content-type': 'text/event-stream' } },
  ])('for a response with %j', async (init) => {
    const who = cached(PUBLIC, (_, call) => new Response(call, init))()
    expect([await who.text(URL), await who.text(URL)]).toEqual(['1', '2'])
  })

  test('for a body over 1 MB', async () => {
    const who = cached(PUBLIC, (_, call) => new Response(call.padEnd(2 ** 20 + 1)))()
    expect([await who.text(URL), await who.text(URL)].map(Number)).toEqual([1, 2])
  })

  test('for a body that broke off', async () => {
    const broken = new ReadableStream({
      start: (controller) => controller.enqueue(new Uint8Array(1)),
      pull: (controller) => controller.error(new Error('Broken')),
    })
    const who = cached(PUBLIC, (_, call) => new Response(call === '1' ? broken : call))()
    await expect(who.text(URL)).rejects.toThrow()
    expect(await who.text(URL)).toBe('2')
  })

  test('for a handler that writes to the session', async () => {
    const ann = cached(60, ({ session }) => {
      session.set('on', !session.get('on'))
      return Response.json(session.get('on'))
    })('ann')
    const seen = []
    for (let count = 0; count < 4; count++) seen.push(await ann.text(URL))
    expect(seen).toEqual(['true', 'false', 'true', 'false'])
  })
})

describe('an ETag', () => {
  const respond = (c: ResourceContext, call: string) =>
    c.cache.confirm('v1') ? undefined : new Response(`${call} ${c.user?.id} ${c.preferences.getValue('unit', 'km')}`)

  test('confirms an expired response', async () => {
    const wait = stopClock()
    const ann = cached(60, respond)('ann')
    await ann.text(URL)
    wait(60)
    expect(await ann.text(URL)).toBe('1 ann km')
  })

  test.each([60, undefined])(
    "confirms a browser's copy, but not another user's or an outdated one (cache: %s)",
    async (cache) => {
      const ann = cached(cache, respond)('ann')
      const first = await ann.fetch(URL)
      await first.text()
      const init = { headers: { 'if-none-match': first.headers.get('etag')! } }
      expect((await ann.fetch(URL, init)).status).toBe(304)
      ann.cookies.set('login', 'bob')
      expect(await ann.text(URL, init)).toMatch(/bob km$/)
      ann.cookies.set('login', 'ann')
      await ann.post('/?hub-window=a&hub-do=action')
      expect(await ann.text(URL, init)).toMatch(/ann miles$/)
    },
  )
})
