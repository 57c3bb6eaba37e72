import type { ResourceContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import {
  ACTION,
  aborted,
  bytesOf,
  gate,
  RESOURCE,
  readUntil,
  serveSite,
  stalled,
  TRANSPORTS,
} from '../../support/endpoint.js'

const EVENT_STREAM = { headers: { 'content-type': 'text/event-stream' } }

describe.each(TRANSPORTS)('a resource over %s', (over) => {
  const serving = (resource: (c: ResourceContext) => any, limits = {}) =>
    serveSite({ a: { resource } }, { over, limits })

  it.each(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'])('takes %s', async (method) => {
    const site = await serving((c) => new Response('body', { headers: { 'x-method': c.request.method } }))
    const response = await site.fetch(RESOURCE, { method })
    expect([response.headers.get('x-method'), await response.text()]).toEqual([method, method === 'HEAD' ? '' : 'body'])
  })

  it('gives any status, headers and bytes', async () => {
    const bytes = Uint8Array.from({ length: 256 }, (_, index) => index)
    const headers: [string, string][] = [
      ['content-type', 'image/png'],
      ['cache-control', 'max-age=9'],
      ['set-cookie', 'one=1'],
      ['set-cookie', 'two=2'],
    ]
    const response = await (await serving(() => new Response(bytes, { status: 418, headers }))).fetch(RESOURCE)
    expect([response.status, new Uint8Array(await response.arrayBuffer())]).toEqual([418, bytes])
    expect([...response.headers]).toEqual(expect.arrayContaining(headers))
  })

  it.each([
    [204, () => new Response(null, { status: 204 })],
    [307, () => Response.redirect('https://example.test/', 307)],
  ])('may answer %i without a body, and is private unless it says otherwise', async (status, resource) => {
    const response = await (await serving(resource)).fetch(RESOURCE)
    expect([response.status, response.headers.get('cache-control')]).toEqual([status, 'private, no-cache'])
  })

  it('answers a matching If-None-Match with 304', async () => {
    const site = await serving(() => new Response('body', { headers: { etag: '"1"' } }))
    expect((await site.fetch(RESOURCE, { headers: { 'if-none-match': '"0", W/"1"' } })).status).toBe(304)
    expect((await site.fetch(RESOURCE, { headers: { 'if-none-match': '"0"' } })).status).toBe(200)
  })

  it('gets URL, appended and form parameters, none of which become render parameters', async () => {
    const site = await serving((c) => Response.json([c.parameters.getValues('n'), c.state.parameters]))
    const response = await site.post(`${RESOURCE}&hub-param.n=url&n=appended`, { n: 'form' })
    expect(await response.json()).toEqual([['url', 'appended', 'form'], {}])
  })

  it('reads any other body as a stream, before it has ended and past the limit for forms', async () => {
    const resource = async (c: ResourceContext) => new Response(await readUntil(c.request.body!.getReader(), 'first'))
    const site = await serving(resource, { formBytes: 1 })
    expect(await site.text(RESOURCE, { method: 'PUT', body: stalled('the first') })).toBe('the first')
  })

  it.each([
    ['throws', () => JSON.parse('secret')],
    ['returns no Response', () => 'secret'],
    ['returns a network error', () => Response.error()],
  ])('that %s is a 500 without details', async (_, resource) => {
    const site = await serving(resource)
    const response = await site.fetch(RESOURCE)
    expect([response.status, await response.text()]).toEqual([500, 'The portlet in window "a" failed'])
    expect(site.errors).toHaveLength(1)
  })

  it('has its signal aborted at the time-out, and a response that comes later is cancelled', async () => {
    const cancelled = gate<unknown>()
    const resource = async ({ signal }: ResourceContext) => {
      await aborted(signal)
      return new Response(new ReadableStream({ cancel: () => cancelled.open(signal.reason.name) }))
    }
    const site = await serving(resource, { handlerMs: 20 })
    expect([(await site.fetch(RESOURCE)).status, await cancelled.opened]).toEqual([500, 'TimeoutError'])
  })

  it('has its signal aborted when the client leaves before the headers, which is no error', async () => {
    const started = gate<AbortSignal>()
    const site = await serving(async ({ signal }) => {
      started.open(signal)
      throw await aborted(signal)
    })
    const client = new AbortController()
    site.fetch(RESOURCE, { signal: client.signal }).catch(() => {})
    const signal = await started.opened
    client.abort()
    await site.portal.close()
    expect([signal.reason.name, site.errors]).toEqual(['AbortError', []])
  })

  it('sends server-sent events one by one, for longer than the time limit', async () => {
    const { readable, writable } = new TransformStream()
    const site = await serving(() => new Response(readable, EVENT_STREAM), { handlerMs: 10 })
    const response = await site.fetch(RESOURCE)
    const [reader, writer] = [response.body!.getReader(), writable.getWriter()]
    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      await new Promise((resolve) => setTimeout(resolve, 20))
      writer.write(bytesOf(event))
      expect(await readUntil(reader, event)).toBe(event)
    }
    expect(response.headers.get('x-accel-buffering')).toBe('no')
  })

  it('is pulled no faster than the client reads, and is cancelled when the client leaves', async () => {
    const MB = 1024 * 1024
    const cancelled = gate<boolean>()
    let pulled = 0
    const site = await serving(
      ({ signal }) =>
        new Response(
          new ReadableStream({
            pull: (controller) => (++pulled > 200 ? controller.close() : controller.enqueue(new Uint8Array(MB))),
            cancel: () => cancelled.open(signal.aborted),
          }),
        ),
    )
    const reader = (await site.fetch(RESOURCE)).body!.getReader()
    await reader.read()
    for (let before = 0; before !== pulled; await new Promise((resolve) => setTimeout(resolve, 50))) before = pulled
    // Sockets on loopback hold some megabytes.
    expect(pulled).toBeLessThan(over === 'HTTP' ? 50 : 4)
    await reader.cancel()
    expect(await cancelled.opened).toBe(true)
  })

  it("doesn't look complete when its stream fails, and onError gets the cause", async () => {
    const { readable, writable } = new TransformStream()
    const site = await serving(() => new Response(readable))
    const response = await site.fetch(RESOURCE)
    writable.abort(new Error('secret'))
    await expect(response.text()).rejects.not.toThrow('secret')
    expect(site.errors[0]?.error.message).toBe('secret')
  })

  it('has its stream cancelled for a HEAD request', async () => {
    const cancelled = gate<string>()
    const site = await serving(() => new Response(new ReadableStream({ cancel: () => cancelled.open('cancelled') })))
    await site.fetch(RESOURCE, { method: 'HEAD' })
    expect(await cancelled.opened).toBe('cancelled')
  })
})

describe('renderData', () => {
  it('is the default resource on the state after the action, without a charset in its type', async () => {
    const site = await serveSite({
      a: {
        renderData: true,
        action: (c) => c.state.setValue('n', 'é'),
        resource: (c) => new Response(c.state.getValue('n', 'start')),
      },
    })
    expect(await site.text('/p')).toContain('&quot;content&quot;:&quot;start&quot;')
    expect((await site.call(ACTION)).windows[0].renderData).toEqual({ content: 'é', mimeType: 'text/plain' })
  })

  it.each<[string, (c: ResourceContext) => any]>([
    ['status 404', () => new Response('no', { status: 404 })],
    ['an event stream', () => new Response(stalled(''), EVENT_STREAM)],
    ['a WebSocket', (c) => c.upgrade({})],
    ['took more than', () => new Response(stalled('half'))],
  ])('is left out and reported: %s', async (message, resource) => {
    const site = await serveSite({ a: { renderData: true, action() {}, resource } }, { limits: { handlerMs: 200 } })
    expect((await site.call(ACTION)).windows).toEqual([{ id: 'a', markup: expect.any(String) }])
    expect(site.errors[0]?.error.message).toContain(message)
  })
})
