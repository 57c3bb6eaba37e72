import { describe, expect, test } from 'vitest'
import { BUILDS, useBrowser, useSite } from '../support/hub-site.js'

const browser = useBrowser()

describe.each(BUILDS)('with %s', (build) => {
  const site = useSite(browser, build)

  test('an action that changes three windows takes one request, and setRenderState takes none', async () => {
    const tab = await site.open()
    const log = await tab.evaluate(async () => {
      await clients.b.setRenderState({ parameters: { shade: ['blue'] }, portletMode: 'edit', windowState: 'normal' })
      await hearing(2)
      await clients.a.action({ 'set.color': ['red'], publish: ['hello'] })
      return hearing(3)
    })
    expect(log).toEqual(['a {"color":["red"]}', 'b {"shade":["red"]}', 'c {"ping":["hello"]}'])
    expect(site.requests).toHaveLength(1)
  })

  test('the portlet’s redirect takes the browser to another origin', async () => {
    const tab = await site.open()
    const url = `${site.otherOrigin}/pay?order=1`
    await Promise.all([tab.waitForNavigation(), tab.evaluate((url) => void clients.a.action({ redirect: [url] }), url)])
    expect(tab.url()).toBe(url)
  })

  test('the portlet’s redirect to a #hash of the same address loads the page', async () => {
    const tab = await site.open()
    const loaded = new Promise((done) => tab.once('load', done))
    await tab.evaluate(() => void clients.a.action({ redirect: ['/shop#done'] }))
    await loaded
    expect(await tab.evaluate(() => [location.hash, 'clients' in window])).toEqual(['#done', false])
  })

  test.each(['action', 'upload', 'startPartialAction'])(
    'a proxy’s redirect of an %s leads to its login on another origin, and back to the same state',
    async (kind) => {
      const tab = await site.open('?a.x=1')
      site.proxy = ({ url }) => Response.redirect(`${site.otherOrigin}/login?${new URLSearchParams({ back: url })}`)
      const start = tab.evaluate((kind) => {
        const form = Object.assign(document.createElement('form'), { method: 'post', enctype: 'multipart/form-data' })
        if (kind === 'startPartialAction') clients.a.startPartialAction()
        else clients.a.action({}, kind === 'upload' ? form : undefined)
      }, kind)
      await Promise.all([tab.waitForNavigation(), start])
      const { origin, searchParams } = new URL(tab.url())
      expect([origin, searchParams.get('back')]).toEqual([site.otherOrigin, `${site.origin}/shop?a.x=1`])
      expect(site.actions).toEqual([])
    },
  )

  test.each([
    ['fetch', 'GET'],
    ['fetch', 'POST'],
    ['XMLHttpRequest', 'GET'],
    ['XMLHttpRequest', 'POST'],
  ])('a partial action works by %s with %s', async (library, method) => {
    const tab = await site.open()
    const log = await tab.evaluate(
      async (library, method) => {
        const partial = await clients.a.startPartialAction({ 'set.color': ['red'] })
        const url = method === 'GET' ? `${partial.url}&set.x=1` : partial.url
        const body = method === 'GET' ? null : new URLSearchParams('set.x=1')
        if (library === 'fetch') partial.setPageState(await (await fetch(url, { method, body })).text())
        else {
          const request = new XMLHttpRequest()
          request.open(method, url)
          request.onload = () => partial.setPageState(request.responseText)
          request.send(body)
        }
        return [...(await hearing(2)), location.search]
      },
      library,
      method,
    )
    expect(log).toEqual(['a {"x":["1"],"color":["red"]}', 'b {"shade":["red"]}', '?*.color=red&a.x=1'])
    expect(site.actions).toHaveLength(1)
  })

  test('a dropped connection is a network failure, and the page stays', async () => {
    const tab = await site.open()
    await tab.setOfflineMode(true)
    expect(await tab.evaluate(() => clients.a.action().catch(() => hearing(1)))).toEqual(['a error network'])
    expect(tab.url()).toBe(`${site.origin}/shop`)
  })

  test('an ignored failure is an unhandled rejection only with no onError listener', async () => {
    const tab = await site.open()
    // Browsers hide the rejections and errors of code that has no origin, so this is a script of the page.
    await tab.addScriptTag({
      content: `window.result = (async () => {
        const unhandled = []
        const last = new Promise((resolve) => addEventListener('unhandledrejection', ({ reason }) => {
          unhandled.push(reason.code)
          if (reason.code === 'http') resolve()
        }))
        clients.a.action({ fail: [] })
        await hearing(1)
        const { setPageState } = await clients.a.startPartialAction()
        setPageState(null)
        await hearing(1)
        const data = await portlet.register('data')
        data.$state.listen(() => {})
        data.action({ tooMany: Array(6000).fill('') })
        await last
        return unhandled
      })()`,
    })
    expect(await tab.evaluate('result')).toEqual(['http'])
  })

  test('a listener’s exception reaches the page’s error event, and the action still resolves', async () => {
    const tab = await site.open()
    await tab.addScriptTag({
      content: `addEventListener('error', ({ error }) => heard.push(error.message))
        clients.a.$state.listen(() => { throw new Error('A fault') })`,
    })
    expect(await tab.evaluate(() => clients.a.action().then(() => heard))).toEqual(['A fault', 'a {}'])
  })
})
