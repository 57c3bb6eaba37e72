import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { expect, it } from 'vitest'
import shop from './cases/shop.js'

const pathOf = (path: string) => fileURLToPath(new URL(path, import.meta.url))

it('the cases compile against the built declarations, and each marked mistake is an error', {
  timeout: 120_000,
}, () => {
  const tsc = pathOf('../../node_modules/typescript/bin/tsc')
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', pathOf('tsconfig.json')], { encoding: 'utf8' })
  expect([stdout, status]).toEqual(['', 0])
})

it('the shop example runs: its link, its form, the event and the resource', async () => {
  const get = async (url: string) => (await shop.request(url)).text()
  const urlIn = (page: string, pattern: RegExp) => pattern.exec(page)![1]!.replaceAll('&amp;', '&')

  const second = await get(urlIn(await get('/portal/shop?*.category=tea'), /href="([^"]*)">Next/))
  const body = new URLSearchParams({ sku: 'A1' })
  const added = await shop.request(urlIn(second, /action="([^"]*)"/), { method: 'POST', body })
  const address = added.headers.get('location')!
  expect(address).toBe('/portal/shop?*.category=tea&cart.last=A1')
  expect(await get(address)).toContain('<p id="cart-last">A1</p>')
  expect(await get(`${address}&hub-window=cart&hub-do=resource`)).toBe('{"last":"A1"}')
  expect(await get('/portal/shop?catalog:mode=edit')).toContain('…')
})
