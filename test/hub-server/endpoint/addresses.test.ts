import { Hono } from 'hono'
import { createPortal } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { ACTION, bodyOf, serveSite, TRANSPORTS, toWindows } from '../../support/endpoint.js'

const a = { render: (c: any) => c.renderUrl(), action: (c: any) => c.session.set('n', 1) }
const pages = ['/', '/p', '/orders/:id'].map((path) => ({ path, windows: toWindows({ a }) }))
const scriptOf = (page: string) => /<script src="(.*?)"/.exec(page)![1]!

describe.each(TRANSPORTS)('URLs over %s', (over) => {
  it.each([
    ['/', undefined, '/', '/'],
    ['/', undefined, '/p', '/p'],
    ['/portal', undefined, '/portal', '/portal'],
    ['/portal', undefined, '/portal/', '/portal'],
    ['/p/p', undefined, '/p/p/p', '/p/p/p'],
    ['/:tenant/site', undefined, '/caf%C3%A9/site/orders/a%2Fb', '/caf%C3%A9/site/orders/a%2Fb'],
    ['/:id{[0-9]+}', undefined, '/12/p', '/12/p'],
    ['/', 'https://host.test', '/', 'https://host.test/'],
    ['/', 'https://host.test/intranet/', '/', 'https://host.test/intranet/'],
    ['/portal', 'https://host.test:8443/intranet', '/portal/p', 'https://host.test:8443/intranet/portal/p'],
    ['/portal', 'https://host.test/intranet/portal', '/portal/p', 'https://host.test/intranet/portal/p'],
    ['/portal', 'https://host.test/myportal', '/portal/p', 'https://host.test/myportal/portal/p'],
  ])('at mount %s with publicUrl %s, the page %s is %s', async (mount, publicUrl, path, address) => {
    const site = await serveSite({}, { over, mount, publicUrl, pages })
    expect(bodyOf(await site.text(path))).toBe(`${address}?hub-window=a`)
    expect((await site.post(`${path}?hub-window=a&hub-do=action`)).headers.get('location')).toBe(address)
    expect(JSON.parse(await site.text(`${path}?hub-do=connect`)).page.url).toBe(address)
  })
})

describe('the mount', () => {
  it('may be nested, under a base path', async () => {
    const app = new Hono().basePath('/v1').route('/:team', new Hono().route('/portal', createPortal({ pages }).app))
    const page = await (await app.request('/v1/red/portal/orders/7')).text()
    expect(bodyOf(page)).toBe('/v1/red/portal/orders/7?hub-window=a')
    expect((await app.request(scriptOf(page))).headers.get('cache-control')).toContain('immutable')
  })

  it("leaves other paths to the host's later routes", async () => {
    const app = new Hono().route('/', createPortal({ pages }).app).get('/health', (c) => c.text('up'))
    expect([await (await app.request('/health')).text(), (await app.request('/none')).status]).toEqual(['up', 404])
  })

  it.each([
    ['a%2Fb%20%C3%A9', 'a/b é'],
    ['%2541', '%41'],
    ['%E0%A4%', '%E0%A4%'],
  ])('decodes the path parameter %s once', async (segment, id) => {
    const windows = toWindows({ a: { render: (c) => c.pathParameters.id } })
    const site = await serveSite({}, { mount: '/m', pages: [{ path: '/:id', windows }] })
    expect(bodyOf(await site.text(`/m/${segment}`))).toBe(id)
  })

  it("gives the hub's script and the cookies the public prefix, and cookies are Secure behind TLS", async () => {
    const site = await serveSite({ a }, { mount: '/m', publicUrl: 'https://host.test/intranet' })
    expect(scriptOf(await site.text('/m/p'))).toMatch(/^https:\/\/host.test\/intranet\/m\//)
    expect((await site.post(`/m${ACTION}`)).headers.get('set-cookie')).toMatch(/Path=\/intranet\/m;.* Secure/)
  })
})

describe('HTTP caches', () => {
  it('may keep neither a page nor a reply, and the address alone tells the two apart', async () => {
    const site = await serveSite({ a })
    const page = await site.fetch('/p', { headers: { accept: 'application/json' } })
    const reply = await site.fetch('/p?hub-do=refresh&hub-show=a', { headers: { accept: 'text/html' } })
    expect([page, reply].map(({ headers }) => [headers.get('content-type'), headers.get('cache-control')])).toEqual([
      ['text/html; charset=utf-8', 'no-store'],
      ['application/json', 'no-store'],
    ])
  })
})
