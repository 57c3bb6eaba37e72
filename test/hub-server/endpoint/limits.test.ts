import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import type { ActionContext } from 'portlet-hub/server'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { ACTION, gate, RESOURCE, serveSite } from '../../support/endpoint.js'
import { BODIES, CHUNK, countedBody } from './counted-body.js'

const acting = (action: (c: ActionContext) => unknown = () => {}) => serveSite({ a: { action } })

describe.each(Object.entries(BODIES))('%s', (_, [option, shape]) => {
  it('passes at the limit, and not one step further', async () => {
    const site = await acting()
    const atLimit = shape(1)
    expect((await site.fetch(ACTION, countedBody(atLimit, 'true').init)).status).toBe(303)
    const response = await site.fetch(ACTION, countedBody({ ...atLimit, times: atLimit.times + 1 }).init)
    expect([response.status, await response.text()]).toEqual([413, expect.stringContaining(`limits.${option}`)])
  })

  it.each([undefined, 'true', 10] as const)('is not read past the limit (Content-Length: %s)', async (length) => {
    const action = vi.fn()
    const body = countedBody(shape(10), length)
    const response = await (await acting(action)).fetch(ACTION, body.init)
    const { unit, times } = shape(1)
    expect([response.status, response.headers.get('connection'), action.mock.calls]).toEqual([413, 'close', []])
    expect(body.pulled).toBeLessThan(unit.length * times + 3 * CHUNK)
  })
})

describe('a body', () => {
  it.each(['a URL-encoded value', 'one file'])(
    'with %s that is declared too large is not read at all',
    async (name) => {
      const body = countedBody(BODIES[name]![1](10), 'true')
      expect([(await (await acting()).fetch(ACTION, body.init)).status, body.pulled]).toEqual([413, 0])
    },
  )

  it.each(['uploadBytes', 'fileBytes'])("is not read past a portlet's small %s", async (option) => {
    const site = await serveSite({ a: { action() {}, limits: { [option]: 1000 } } })
    const body = countedBody(BODIES['one file']![1](1))
    expect((await site.fetch(ACTION, body.init)).status).toBe(413)
    expect(body.pulled).toBeLessThan(2 * CHUNK)
  })

  it('is not read for a request that is refused anyway', async () => {
    const body = countedBody(BODIES['one file']![1](1))
    const response = await (await acting()).fetch(ACTION.replace('=a&', '=gone&'), body.init)
    expect([response.status, body.pulled]).toEqual([404, 0])
  })

  it("counts the values of the hub's call as fields, but not the field that holds them", async () => {
    const site = await serveSite({ a: { action() {} } }, { limits: { formFields: 3 } })
    expect((await site.call(ACTION, {}, { a: '', b: '', c: '' })).error).toBeUndefined()
    expect((await site.call(ACTION, { n: ['1', '2', '3'] }, { a: '' })).error.status).toBe(413)
  })
})

describe('the other limits', () => {
  afterEach(() => void vi.useRealTimers())
  const room = 8000 - '/p?a.n='.length

  it('a page URL may have 8,000 characters, and a request from that page still works', async () => {
    const site = await serveSite({ a: { resource: () => new Response() } })
    const url = `/p?a.n=${'x'.repeat(room)}`
    expect((await site.fetch(url)).status).toBe(200)
    expect((await site.fetch(`${url}&${RESOURCE.slice(3)}`)).status).toBe(200)
    expect((await site.fetch(`${url}x`)).status).toBe(414)
  })

  it("an action whose state passes that fails with the window's name", async () => {
    const site = await acting((c) => c.state.setValue('n', 'x'.repeat(Number(c.parameters.getValue('size')))))
    expect((await site.post(ACTION, { size: `${room}` })).headers.get('location')).toHaveLength(8000)
    const reply = await site.call(ACTION, { size: [`${room + 1}`] })
    expect([reply.state, reply.error.message]).toEqual([undefined, expect.stringContaining('window "a"')])
  })

  it.each([
    [1000, 0],
    [1001, 1],
  ])('of %i events, 1,000 are delivered, with %i errors', async (length, errors) => {
    const e = vi.fn()
    const site = await serveSite({ a: { action: (c) => Array.from({ length }, () => c.publish('e')), events: { e } } })
    await site.post(ACTION)
    expect([e.mock.calls.length, site.errors.length]).toEqual([1000, errors])
  })

  it.each<[string, (c: ActionContext, value: string) => unknown, (c: any) => string]>([
    ['session', (c, value) => c.session.set('n', value), (c) => c.session.get('n')],
    [
      'preferences',
      (c, value) => [c.preferences.setValue('n', value), c.preferences.store()][1],
      (c) => c.preferences.getValue('n'),
    ],
  ])("a window's %s may hold nearly 256 KB, and a larger write changes nothing", async (_, write, read) => {
    const site = await serveSite({
      a: {
        action: (c) => write(c, 'x'.repeat(Number(c.parameters.getValue('size')))),
        resource: (c) => Response.json(read(c).length),
      },
    })
    const nearly = 256 * 1024 - 50
    const cookie = (await site.post(ACTION, { size: `${nearly}` })).headers.get('set-cookie')!.split(';')[0]!
    expect((await site.post(ACTION, { size: `${256 * 1024 + 1}` }, { cookie })).status).toBe(500)
    expect(site.errors[0]?.error.message).toContain('limits.storedBytes')
    expect(await site.text(RESOURCE, { headers: { cookie } })).toBe(`${nearly}`)
  })

  it.each([
    [19_999, 303],
    [20_001, 500],
  ])('a handler that takes %i ms ends in %i', async (ms, status) => {
    const started = gate()
    const site = await acting(() => new Promise((resolve) => started.open(void setTimeout(resolve, ms))))
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const response = site.post(ACTION)
    await started.opened
    await vi.advanceTimersByTimeAsync(ms)
    expect((await response).status).toBe(status)
  })
})

it('ten times each limit is refused within a small heap, and the portal goes on serving', {
  timeout: 130_000,
}, async () => {
  const script = fileURLToPath(new URL('ten-times.ts', import.meta.url))
  const flags = ['--max-old-space-size=64', '--import', 'tsx']
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, script], { timeout: 120_000 })
  const { results, delivered, grownMb } = JSON.parse(stdout)
  expect(results).toEqual({
    ...Object.fromEntries(Object.keys(BODIES).map((name) => [name, [413, 413]])),
    page: 414,
    url: [414, expect.stringContaining('window "a"')],
    events: [303, expect.stringContaining('limits.events')],
    session: [500, expect.stringContaining('limits.storedBytes')],
    preferences: [500, expect.stringContaining('limits.storedBytes')],
    time: [500, expect.stringContaining('limits.handlerMs')],
    afterwards: 200,
  })
  expect(delivered).toBe(1000)
  // Buffers live outside the heap. One whole upload would take 250 MB.
  expect(grownMb).toBeLessThan(240)
})
