import { openPage } from 'portlet-hub/testing'
import { expect, it, vi } from 'vitest'
import { extractExamples } from '../support/examples.js'

const { load, compile } = extractExamples('docs/applications.md')

it('the examples compile', () => expect(compile()).toBe(''), 120_000)

it('the shop serves its texts and files, and is then deployed anew', async () => {
  const { app } = (await load('shop.ts')).portal
  const get = async (path: string) => (await app.request(path, { headers: { 'accept-language': 'de' } })).text()
  expect(await get('/')).toMatch(/href="\/_hub\/files\/shop\/shop.css".*Es kostet 12 EUR/s)
  expect(await get('/_hub/files/shop/shop.css')).toContain('bold')
  await load('redeploy.ts')
  expect([await get('/sale'), await get('/')]).toEqual([expect.stringContaining('Sold out'), '404 Not Found'])
})

it('the filters log a phase and guard a resource', async () => {
  const logger = { ...console, debug: vi.fn() }
  const page = await openPage({
    filters: (await load('filters.ts')).filters,
    applications: [
      {
        name: 'a',
        logger,
        portlets: [{ name: 'reports', render: (c) => c.resourceUrl(), resource: () => new Response() }],
      },
    ],
    pages: [{ path: '/', windows: { reports: 'reports' } }],
  })
  expect(logger.debug).toHaveBeenCalledWith('render', 'reports', expect.any(Number))
  expect((await page.fetch(page.text())).status).toBe(401)
})
