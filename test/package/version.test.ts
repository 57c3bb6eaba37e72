import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createPortal } from 'portlet-hub/server'
import { expect, test } from 'vitest'
import { VERSION } from '../../hub-client/support/version.js'
import { root } from '../../scripts/assets.js'

test('the hub knows the package’s version', () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version)
})

test('the script that a page loads leads to its source map', async () => {
  const { app } = createPortal({ pages: [{ path: '/', windows: {} }] })
  const url = new URL(/<script src="([^"]+)"/.exec(await (await app.request('/')).text())![1]!, 'http://localhost')
  const name = /sourceMappingURL=(\S+)/.exec(await (await app.request(url)).text())![1]!
  const map = await (await app.request(new URL(name, url))).json()
  expect(map.sourcesContent[map.sources.findIndex((file: string) => file.endsWith('dom/view.ts'))]).toContain(
    'class DocumentView',
  )
})
