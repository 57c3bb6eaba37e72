import { describe, expect, test } from 'vitest'
import { deferred } from '../support/hub-clients.js'
import { BUILDS, useBrowser, useSite } from '../support/hub-site.js'

const browser = useBrowser()

describe.each(BUILDS)('with %s', (build) => {
  const site = useSite(browser, build)

  test('Back and Forward restore the state and tell the changed windows, also after a #hash link', async () => {
    const tab = await site.open()
    const log = await tab.evaluate(async () => {
      const go = (steps: number) =>
        new Promise((done) => {
          addEventListener('popstate', () => setTimeout(done), { once: true })
          history.go(steps)
        })
      await clients.a.updateState((state) => state.setValue('color', 'red'))
      Object.assign(document.createElement('a'), { href: '#part' }).click()
      await clients.d.updateState((state) => state.setValue('x', '1'))
      await hearing(3)
      const log = []
      for (const steps of [-1, -1, -1, 3]) {
        await go(steps)
        log.push([location.search + location.hash, ...(await hearing(0))])
      }
      return log
    })
    expect(log).toEqual([
      ['?*.color=red#part', 'd {}'],
      ['?*.color=red'],
      ['', 'a {}', 'b {}'],
      ['?*.color=red&d.x=1#part', 'a {"color":["red"]}', 'b {"shade":["red"]}', 'd {"x":["1"]}'],
    ])
    expect(site.requests).toEqual([])
  })

  test('the hash, foreign parameters and history.state stay, whatever the <base>', async () => {
    const tab = await site.open('?utm_source=a%20b#part')
    const result = await tab.evaluate(async (otherOrigin) => {
      document.head.append(Object.assign(document.createElement('base'), { href: otherOrigin }))
      history.replaceState({ router: 1 }, '', `${location.origin}/shop?utm_source=a%20b&added=%zz#part`)
      await clients.a.action({ 'set.x': ['1'] })
      return [location.href, history.state, await hearing(1)]
    }, site.otherOrigin)
    expect(result).toEqual([
      `${site.origin}/shop?a.x=1&utm_source=a%20b&added=%zz#part`,
      { router: 1 },
      ['a {"x":["1"]}'],
    ])
  })

  test('Back aborts an action and drops its reply, and a #hash link does not', async () => {
    const tab = await site.open()
    await tab.evaluate(() => clients.a.action({ 'set.x': ['1'] }))
    const [arrived, released] = [deferred(), deferred<undefined>()]
    site.proxy = () => {
      arrived.resolve()
      return released.promise
    }
    await tab.evaluate(() => void clients.a.action({ 'set.x': ['2'] }))
    await arrived.promise
    const log = await tab.evaluate(async () => {
      await new Promise((changed) => {
        addEventListener('hashchange', changed)
        location.hash = 'part'
      })
      const wasBusy = clients.a.isInProgress()
      history.go(-2)
      return [wasBusy, ...(await hearing(3))]
    })
    expect(log).toEqual([true, 'a {"x":["1"]}', 'a {}', 'a error aborted'])
    released.resolve(undefined)
    expect(await tab.evaluate(() => clients.d.action().then(() => [location.search, ...heard]))).toEqual(['', 'd {}'])
  })

  test('a reload shows the same state, and Back still works after it', async () => {
    const tab = await site.open()
    await tab.evaluate(() => clients.a.updateState((state) => state.setValues('名', [null, '', '😀 &'])))
    await tab.reload()
    const states = await tab.evaluate(async () => {
      const { $state } = await portlet.register('a')
      const reloaded = $state.get().parameters
      history.back()
      return [reloaded, await new Promise((changed) => $state.listen(({ parameters }) => changed(parameters)))]
    })
    expect(states).toEqual([{ 名: [null, '', '😀 &'] }, {}])
  })
})

describe('under the browser’s throttling', () => {
  const site = useSite(browser, 'portlet-hub.core.js')

  test('the address catches up with the last of 300 changes', { timeout: 60_000 }, async () => {
    const tab = await site.open()
    const atOnce = await tab.evaluate(async () => {
      for (let n = 1; n <= 300; n++) await clients.a.updateState((state) => state.setValue('n', `${n}`))
      return location.search
    })
    expect(atOnce).not.toBe('?a.n=300')
    await tab.waitForFunction(() => location.search === '?a.n=300', { timeout: 50_000 })
    expect(await tab.evaluate(() => [heard.length, heard.at(-1)])).toEqual([300, 'a {"n":["300"]}'])
  })
})
