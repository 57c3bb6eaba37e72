import type { Context, MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { compress } from 'hono/compress'
import { setCookie } from 'hono/cookie'
import { cors } from 'hono/cors'
import { csrf } from 'hono/csrf'
import { etag } from 'hono/etag'
import { HTTPException } from 'hono/http-exception'
import { secureHeaders } from 'hono/secure-headers'
import { describe, expect, it } from 'vitest'
import { ACTION, bodyOf, gate, RESOURCE, readUntil, serveSite, stalled, TRANSPORTS } from '../../support/endpoint.js'

const before =
  (step: (c: Context) => unknown): MiddlewareHandler =>
  async (c, next) => {
    await step(c)
    await next()
  }

const MIDDLEWARE: Record<string, MiddlewareHandler> = {
  secureHeaders: secureHeaders(),
  compress: compress({ threshold: 0 }),
  etag: etag(),
  cors: cors(),
  csrf: csrf(),
  bodyLimit: bodyLimit({ maxSize: 10_000 }),
  'a host that touched c.res': before((c) => c.res.headers.set('x-host', '1')),
  'a host that called parseBody': before((c) => c.req.parseBody()),
  'a host that called formData': before((c) => /form/.test(c.req.header('content-type') ?? '') && c.req.formData()),
  'a host that called text': before((c) => c.req.text()),
  'a host that called arrayBuffer': before((c) => c.req.arrayBuffer()),
}

describe.each(TRANSPORTS)('over %s', (over) => {
  const beside = (middleware: MiddlewareHandler, parts: Parameters<typeof serveSite>[0], limits = {}) =>
    serveSite(parts, { over, limits, host: (app) => app.use(middleware) })

  describe.each(Object.entries(MIDDLEWARE))('beside %s', (_, middleware) => {
    it('pages, forms, uploads and resources work', async () => {
      const site = await beside(middleware, {
        a: {
          async action(c) {
            c.setCookie('own', '1')
            c.state.setValues('n', [...c.parameters.getValues('n', []), (await c.files.get('f')?.text()) ?? 'none'])
          },
          resource: async (c) => Response.json(await c.request.json(), { status: 201 }),
        },
      })
      const post = (url: string, body: BodyInit, headers = {}) =>
        site.fetch(url, { method: 'POST', body, headers: { origin: site.origin, ...headers } })
      expect(bodyOf(await site.text('/p'))).toBe('a')

      const plain = await post(ACTION, new URLSearchParams('n=1&n=é'))
      expect(plain.headers.get('location')).toBe('/p?a.n=1&a.n=%C3%A9&a.n=none')
      expect(plain.headers.getSetCookie()).toEqual(['own=1; Path=/'])

      const form = new FormData()
      form.append('hub-call', '{"n":["1"]}')
      form.append('f', new File(['file'], 'f.txt'))
      expect((await (await post(`${ACTION}&hub-reply=state`, form)).json()).state).toBe('a.n=1&a.n=file')

      const resource = await post(RESOURCE, '[1]', { 'content-type': 'application/json' })
      expect([resource.status, await resource.text(), site.errors]).toEqual([201, '[1]', []])
    })
  })

  it.each(['compress', 'etag'])('%s holds back neither a page with a slow window nor an event stream', async (name) => {
    const slow = gate<string>()
    const resource = () => new Response(stalled('data: 1\n\n'), { headers: { 'content-type': 'text/event-stream' } })
    const site = await beside(
      MIDDLEWARE[name]!,
      { a: { resource, render: () => slow.opened }, b: {} },
      { slowWindowMs: 1 },
    )
    for (const [url, start] of Object.entries({ '/p': 'portlet-hub-end-b', [RESOURCE]: 'data: 1' })) {
      const reader = (await site.fetch(url, { headers: { 'accept-encoding': 'gzip' } })).body!.getReader()
      expect(await readUntil(reader, start)).toContain(start)
      await reader.cancel()
    }
    slow.open('')
  })

  it("keeps the host's headers and cookies, but never lets it make a page or reply cacheable by accident", async () => {
    const host = before((c) => {
      c.res.headers.set('cache-control', 'public, max-age=60')
      c.header('x-host', '1')
      setCookie(c, 'host', '1')
    })
    const site = await beside(host, { a: { head: (c) => c.setCookie('own', '1') } })
    for (const url of ['/p', '/p?hub-do=refresh&hub-show=a']) {
      const { headers } = await site.fetch(url)
      expect([headers.get('cache-control'), headers.get('x-host')]).toEqual(['no-store', '1'])
      expect(headers.getSetCookie()).toEqual(['host=1; Path=/', 'own=1; Path=/'])
    }
  })

  it('applies its limits to a form that the host has parsed', async () => {
    const site = await beside(MIDDLEWARE['a host that called formData']!, { a: { action() {} } }, { formBytes: 5 })
    expect((await site.post(ACTION, { n: 'too long' })).status).toBe(413)
  })

  it('tells onError when the host has used up the body', async () => {
    const site = await beside(
      before((c) => c.req.raw.text()),
      { a: { action() {} } },
    )
    expect((await site.post(ACTION, { n: '1' })).status).toBe(500)
    expect(site.errors[0]?.error.message).toContain('c.req.raw')
  })

  it.each([
    [429, new HTTPException(429, { message: 'Slow down' }), 'Slow down'],
    [500, new Error('secret'), 'The portal failed to serve this request'],
  ])('answers %i when a hook throws %s', async (status, error, text) => {
    const response = await (await serveSite({ a: {} }, { over, user: () => Promise.reject(error) })).fetch('/p')
    expect([response.status, await response.text()]).toEqual([status, text])
  })
})
