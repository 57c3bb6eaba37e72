import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { launchBrowser } from '../support/browser.js'

test("the README's four portlets run exactly as printed, with no reload", async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))!
  const server = spawn(process.execPath, ['--input-type=module', '--eval', example!], {
    cwd: root,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void server.kill())
  const [address] = await once(createInterface(server.stdout), 'line')
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const shows = (id: string, text: string) => page.waitForSelector(`[data-portlet-window=${id}] ::-p-text("${text}")`)

  await page.goto(address)
  await shows('sign', 'You are in: fruit')
  await shows('cart', 'Nothing yet')
  const requests: string[] = []
  page.on(
    'request',
    (request) => request.url().includes('favicon') || requests.push(`${request.method()} ${request.resourceType()}`),
  )

  await page.click('button[value=pear]')
  await shows('cart', 'pear')
  await page.click('a::-p-text(bread)')
  await shows('sign', 'You are in: bread')
  await (await page.waitForSelector('button[value=rye]'))!.click()
  await shows('cart', 'pear, rye')

  expect(requests).toEqual(['POST fetch', 'GET fetch', 'POST fetch'])
  expect(new URL(page.url()).search).toBe('?*.aisle=bread&cart.items=pear&cart.items=rye')
  await page.goBack()
  await page.waitForFunction(
    () => document.querySelector('[data-portlet-window=cart] .portlet-body')?.textContent === 'pear',
  )
})
