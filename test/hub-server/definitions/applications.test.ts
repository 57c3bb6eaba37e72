import { type ApplicationDefinition, definePortlet, type PortletDefinition } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it, vi } from 'vitest'

const openShop = (render: PortletDefinition['render'], more: Partial<ApplicationDefinition> = {}) =>
  openPage({
    applications: [{ name: 'shop', portlets: [{ name: 'cart', render, initParameters: { own: 'mine' } }], ...more }],
    pages: [{ path: '/', windows: { cart: 'shop/cart' } }],
  })

describe('an application', () => {
  it("has init parameters apart from each portlet's own", async () => {
    const page = await openShop(
      (c) => JSON.stringify([c.application.name, c.application.initParameters, c.initParameters]),
      {
        initParameters: { currency: 'EUR' },
      },
    )
    expect(JSON.parse(page.text())).toEqual(['shop', { currency: 'EUR' }, { own: 'mine' }])
  })

  it('shares attributes among its portlets and with no others', async () => {
    const reader = (name: string) => definePortlet({ name, render: (c) => `${c.application.attributes.get('stock')}` })
    const writer = definePortlet({
      ...reader('writer'),
      init: (config) => config.application.attributes.set('stock', 7),
    })
    const page = await openPage({
      applications: [
        { name: 'shop', portlets: [writer, reader('reader')] },
        { name: 'other', portlets: [reader('reader')] },
      ],
      pages: [{ path: '/', windows: { writer, same: 'shop/reader', other: 'other/reader', none: reader('loose') } }],
    })
    await page.goto('/')
    expect(['same', 'other', 'none'].map(page.text)).toEqual(['7', 'undefined', 'undefined'])
  })

  it('has a logger, which is the console by default', async () => {
    const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() }
    await openShop((c) => c.application.logger.warn('Low stock'), { logger })
    expect(logger.warn).toHaveBeenCalledWith('Low stock')
    expect((await openShop((c) => `${c.application.logger === console}`)).text()).toBe('true')
  })
})

describe('static files', () => {
  it.each([
    ['css/site.css', 'a{}', 'text/css; charset=utf-8'],
    ['ü b#1.js', '1', 'text/javascript; charset=utf-8'],
    ['LOGO.PNG', new Uint8Array([137, 80]), 'image/png'],
    ['data.xyz', 'x', 'application/octet-stream'],
    ['typed.txt', new Blob(['a,b'], { type: 'text/csv' }), 'text/csv'],
  ])('are served at fileUrl with their MIME type: %s', async (path, content, type) => {
    const page = await openShop((c) => c.fileUrl(path), { files: { [path]: content } })
    const response = await page.fetch(page.text())
    expect(response.headers.get('content-type')).toBe(type)
    expect(await response.arrayBuffer()).toEqual(await new Blob([content]).arrayBuffer())
  })

  it('can be read by a portlet', async () => {
    const page = await openShop(
      async (c) => {
        const file = await c.application.readFile('/terms.html')
        return `${file?.type} ${await file?.text()} ${await c.application.readFile('toString')}`
      },
      { files: { 'terms.html': 'Terms' } },
    )
    expect(page.text()).toBe('text/html; charset=utf-8 Terms undefined')
  })

  it('are confirmed by their ETag until a deployment changes them', async () => {
    const page = await openShop((c) => c.fileUrl('a.css'), { files: { 'a.css': 'old' } })
    const url = page.text()
    const headers = { 'if-none-match': (await page.fetch(url)).headers.get('etag')! }
    expect((await page.fetch(url, { headers })).status).toBe(304)
    await page.portal.deploy({ applications: [{ name: 'shop', portlets: [], files: { 'a.css': 'new' } }] })
    expect(await (await page.fetch(url, { headers })).text()).toBe('new')
  })

  it('may come from a function, which gets no path that leaves its folder', async () => {
    const files = vi.fn((path: string) => (path === 'a/b.txt' ? 'found' : null))
    const page = await openShop(() => '', { files })
    const statusOf = async (path: string) => (await page.fetch(`/_hub/files/shop/${path}`)).status
    expect([await statusOf('a/b.txt'), await statusOf('missing.txt')]).toEqual([200, 404])
    for (const path of ['..%2Fx', 'a%2F..%2F..%2Fx', '..%5Cx', 'C:x', 'a%00', '%2F%2Fx'])
      expect(await statusOf(path)).toBe(404)
    expect(files.mock.calls).toEqual([['a/b.txt'], ['missing.txt']])
  })

  it('need an application', async () => {
    const page = await openPage({ name: 'loose', render: (c) => c.fileUrl('a.css') })
    expect(String(page.errors)).toContain('put it in an application')
  })
})
