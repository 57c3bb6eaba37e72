import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { launchBrowser } from '../support/browser.js'
import { listen } from '../support/listen.js'

const counter = definePortlet({
  name: 'counter',
  action: (c) => c.state.setValue('count', c.parameters.getValue('count', '')),
  render: (c) => html`<p>Count ${c.state.getValue('count', '0')}</p>
    <a id="next" href="${c.renderUrl({ parameters: { count: '1' } })}">One</a>
    <form method="post" action="${c.actionUrl()}"><button name="count" value="2">Two</button></form>`,
})

test("the built ES module of dom works with the core script's hub", async () => {
  const contents =
    "import { createHub } from './dist/index.js'; import { enhance } from './dist/dom.js'; enhance(createHub())"
  const { outputFiles } = await build({ stdin: { contents, resolveDir: root }, bundle: true, write: false })
  const code = `${readFileSync(join(root, 'dist/portlet-hub.core.js'), 'utf8')}\n${outputFiles[0]!.text}`
  const server = await listen(
    new Hono()
      .get('/_hub/:name{.+\\.js}', (c) => c.body(code, 200, { 'content-type': 'text/javascript' }))
      .route('/', createPortal({ pages: [{ path: '/', windows: { counter } }] }).app),
  )
  onTestFinished(server.close)
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.goto(server.origin)
  await page.evaluate('window.isFirstDocument = true')

  await page.click('#next')
  await page.waitForSelector('::-p-text(Count 1)')
  await page.click('button')
  await page.waitForSelector('::-p-text(Count 2)')
  expect(await page.evaluate('[window.isFirstDocument, location.search]')).toEqual([true, '?counter.count=2'])
})
