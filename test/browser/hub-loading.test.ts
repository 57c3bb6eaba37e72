import { build as bundle } from 'esbuild'
import type { Page } from 'puppeteer-core'
import { beforeAll, describe, expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { deferred } from '../support/hub-clients.js'
import { BUILDS, useBrowser, useSite } from '../support/hub-site.js'

declare const esm: typeof import('portlet-hub')
declare const order: string[]

const browser = useBrowser()
let moduleCode = ''

beforeAll(async () => {
  const { outputFiles } = await bundle({
    stdin: { contents: "import * as esm from './hub-client/index.ts'; window.esm = esm", resolveDir: root },
    bundle: true,
    format: 'esm',
    write: false,
  })
  moduleCode = outputFiles[0]!.text
})

async function importPackage(tab: Page): Promise<void> {
  await tab.addScriptTag({ type: 'module', content: moduleCode })
  await tab.waitForFunction('window.esm')
}

describe.each(BUILDS)('with %s', (build) => {
  const site = useSite(browser, build)

  test('register waits for its own window’s markup, and a slow window holds up no other', async () => {
    const rendered = deferred()
    site.slowWindow = rendered.promise
    const tab = await site.newTab()
    const loaded = tab.goto(`${site.origin}/slow`)
    await tab.waitForFunction('window.order?.length', { polling: 20 })
    expect(await tab.evaluate(() => [document.readyState, ...order])).toEqual(['loading', 'quick-last'])
    rendered.resolve()
    await loaded
    const result = await tab.evaluate(async () => {
      const slow = await portlet.register('slow')
      const data = await new Promise((got) =>
        slow.addEventListener('portlet.onStateChange', (_, __, data) => got(data)),
      )
      return [order, data]
    })
    expect(result).toEqual([['quick-last', 'slow-last'], { content: 'late data', mimeType: 'text/plain' }])
  })

  test('a second script tag and an import give the same hub, and leave the rest of window.portlet alone', async () => {
    const tab = await site.open()
    await tab.evaluate(() => void Object.assign(portlet, { mine: 1 }))
    await tab.addScriptTag({ url: '/again/portlet-hub.js' })
    await importPackage(tab)
    const result = await tab.evaluate(async () => {
      const entries = history.length
      const [byTag, byImport] = [await portlet.register('a'), await esm.register('b')]
      const running = byImport.action({ 'set.shade': ['red'] })
      const busy = [byTag.isInProgress(), esm.createHub().$busy.get()]
      await running
      history.back()
      return [Object.keys(portlet), busy, (await hearing(4)).length, history.length - entries]
    })
    expect(result).toEqual([['register', 'mine'], [true, true], 4, 1])
  })

  test('destroy leaves no listener on the window or in a shadow tree', async () => {
    const tab = await site.open()
    await importPackage(tab)
    const session = await tab.createCDPSession()
    const listeners = async (expression: string) => {
      const { objectId } = (await session.send('Runtime.evaluate', { expression })).result
      return (await session.send('DOMDebugger.getEventListeners', { objectId: objectId! })).listeners.map(
        ({ type }) => type,
      )
    }
    await tab.evaluate(() => {
      const shadow = document.body.appendChild(document.createElement('div')).attachShadow({ mode: 'open' })
      shadow.appendChild(document.createElement('button')).click()
    })
    const targets = ['window', 'document', 'document.body.lastChild.shadowRoot']
    expect((await Promise.all(targets.map(listeners))).flat()).toContain('popstate')
    await tab.evaluate(() => esm.createHub().destroy())
    expect(await Promise.all(targets.map(listeners))).toEqual([[], [], []])
  })

  test('listeners that answer each other forever leave the page working', async () => {
    const tab = await site.open()
    await tab.evaluate(() => {
      clients.a.addEventListener('ping', () => clients.a.dispatchClientEvent('pong', 1))
      clients.b.addEventListener('pong', async () => clients.b.dispatchClientEvent('ping', await 1))
      clients.a.dispatchClientEvent('ping', 1)
    })
    expect(await tab.evaluate(() => clients.d.action({ 'set.x': ['1'] }).then(() => heard))).toEqual(['d {"x":["1"]}'])
  })
})

describe('connect, from an app on another origin,', () => {
  const site = useSite(browser, 'portlet-hub.core.js')

  test.each([
    [undefined, '?a.x=app&tab=2', undefined],
    [true, '?a.x=app&a.y=1&tab=2', 'app'],
  ])('with history %s leaves the address as %s', async (history, search, x) => {
    const tab = await site.newTab()
    await tab.goto(`${site.otherOrigin}/app?a.x=app&tab=2`)
    await importPackage(tab)
    const tokens = new Set<string | null>()
    site.proxy = ({ method, headers }) => void (method === 'OPTIONS' || tokens.add(headers.get('authorization')))
    const result = await tab.evaluate(
      async (url, history) => {
        const hub = await esm.connect(url, { history: history ?? undefined, headers: { authorization: 'Bearer 1' } })
        const a = await hub.register('a')
        a.$state.listen(() => {})
        await a.action({ 'set.y': ['1'] })
        return { search: location.search, x: a.$state.get().getValue('x'), hasGlobal: 'portlet' in window }
      },
      `${site.origin}/shop`,
      history,
    )
    expect([result, [...tokens]]).toEqual([{ search, x, hasGlobal: false }, ['Bearer 1']])
  })
})
