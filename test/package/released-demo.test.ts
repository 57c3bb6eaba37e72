import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { expect, test } from 'vitest'
import { folderWith, linkPackages, startForTest, typeErrorsOf } from '../support/command.js'
import { eventually, useBrowser } from '../support/tab.js'

const { openTab } = useBrowser()

test('the demo of release 0.1 compiles and runs, unchanged', { timeout: 120_000 }, async () => {
  const zipped = Object.entries(unzipSync(readFileSync(join(import.meta.dirname, '../fixtures/0.1/demo.zip'))))
  const files = Object.fromEntries(zipped.filter(([path]) => !path.endsWith('/')))
  const demo = join(linkPackages(folderWith({ ...files, 'package.json': '{ "type": "module" }' })), 'demo')
  expect(await typeErrorsOf(demo)).toBe('')

  const { origin, output } = await startForTest(join(demo, '..'), [process.execPath, '--import', 'tsx', 'demo/main.ts'])
  const tab = await openTab(`${origin}/shop`)
  const cart = () => tab.text('[data-portlet-window=cart] .portlet-body')
  const before = await cart()
  await tab.read('window.isSamePage = true')
  await tab.click('[data-portlet-window=catalog] form[method=post] button')
  await eventually(cart).not.toBe(before)
  expect(await tab.read('window.isSamePage')).toBe(true)

  for (const url of await tab.read(`[...document.querySelectorAll('header nav a')].map((link) => link.href)`)) {
    const response = await fetch(url)
    expect([url, response.status, /class="portlet-error"/.test(await response.text())]).toEqual([url, 200, false])
  }
  expect(output()).not.toContain('failed')
})
