import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { isWebKit } from '../../support/browser.js'
import { notes, pager, showing } from '../../support/sample-portlets.js'
import { createGate, eventually, type Tab, useBrowser } from '../../support/tab.js'

const { open, openTab } = useBrowser()

describe.each([
  ['from the back-forward cache', true],
  ['by a new load', false],
])('coming back from another site %s', (_, isCached) => {
  const openNotes = (beforeAction?: () => unknown) =>
    open(
      { a: notes(beforeAction) },
      {
        // Browsers are free to keep a no-store page out of that cache.
        host: (app) =>
          app.use('/portal/page', async (c, next) => {
            await next()
            if (isCached) c.header('cache-control', 'private, no-cache')
          }),
      },
    )

  async function leaveAndReturn(tab: Tab, origin: string, meanwhile?: () => void) {
    await tab.read(`addEventListener('pageshow', (event) => { window.restored = event.persisted })`)
    // WebKit keeps the page whatever it holds.
    if (!isCached && isWebKit) await tab.read(`addEventListener('pageshow', () => location.reload())`)
    else if (!isCached)
      await tab.read(`new Promise((held) => navigator.locks.request('a', () => new Promise(held)))
      .then(() => addEventListener('unload', () => {}))`)
    await tab.read(`setTimeout(() => location.assign('${origin.replace('127.0.0.1', 'localhost')}/elsewhere'))`)
    await tab.shows('#elsewhere', 'Elsewhere')
    meanwhile?.()
    await tab.read('setTimeout(() => history.back())')
    await tab.until(
      `document.querySelector('#a-save') && document.readyState === 'complete' && (${isCached} || !window.restored)`,
    )
  }

  it('shows the page as the action left it, ready for the next', async () => {
    const { tab, site } = await openNotes()
    await tab.type('#a-text', 'one')
    await tab.click('#a-save')
    await tab.shows('#a-saved', 'one')
    await leaveAndReturn(tab, site.origin)

    await eventually(() => tab.look('!!window.restored')).toBe(isCached)
    expect(await tab.read('document.contentType')).toBe('text/html')
    expect(await tab.text('#a-saved')).toBe('one')
    expect(await tab.property('[aria-busy], :disabled', 'id')).toBeUndefined()
    await tab.read(`document.querySelector('#a-text').value = 'two'; document.querySelector('#a-save').click()`)
    await tab.shows('#a-saved', 'two')
  })

  it('leaves nothing busy when the user left in the middle of an action', async () => {
    const gate = createGate()
    const { tab, site } = await openNotes(gate.pass)
    await tab.click('#a-save')
    await gate.reached
    await leaveAndReturn(tab, site.origin, gate.open)

    await tab.idle()
    await tab.read(`document.querySelector('#a-text').value = 'two'; document.querySelector('#a-save').click()`)
    await tab.shows('#a-saved', 'two')
  })
})

describe('history entries that are not the hub’s', () => {
  const long = showing(
    () => html`<a id="hash" href="#">Top</a>${Array.from({ length: 200 }, (_, line) => html`<p>Line ${line}</p>`)}`,
  )

  it.each([
    ['replaceState with a state of its own', `history.replaceState({ router: 1 }, '')`],
    ['replaceState with a parameter of its own', `history.replaceState(null, '', location.href + '&utm_source=x')`],
    ['no replaceState', ''],
  ])('%s, a click on href="#" and Back cause no request and no event', async (_, script) => {
    const { tab, site } = await open({ a: notes(), b: pager(), long }, { query: '?b.page=2' })
    await tab.own('b')
    await tab.type('#a-text', 'draft')
    await tab.read(`${script}; addEventListener('popstate', () => { window.pops = (window.pops ?? 0) + 1 })`)
    await tab.click('#hash')
    await tab.until(`location.href.endsWith('#')`)
    const pops = await tab.read('window.pops ?? 0')
    await tab.read('history.back()')
    await tab.until(`window.pops > ${pops}`)

    await tab.read('b.whenIdle()')
    await tab.idle()
    expect(await tab.read('heard')).toEqual([{ page: ['2'] }])
    expect(site.requests).toEqual(['page'])
    expect(await tab.property('#a-text', 'value')).toBe('draft')
  })

  it('a reload halfway down keeps the scroll position, and asks for the page alone', async () => {
    const { tab, site } = await open({ a: pager(), long })
    await tab.click('#a-to2')
    await tab.shows('#a-page', '2')
    await tab.read('scrollTo(0, 2000); new Promise(requestAnimationFrame)')
    await tab.page.reload()
    await eventually(() => tab.look('Math.round(scrollY)')).toBe(2000)
    expect(await tab.text('#a-page')).toBe('2')
    expect(site.requests).toEqual(['page', 'refresh', 'page'])
  })
})

describe('a link that was rendered before another window changed', () => {
  async function changeA() {
    const opened = await open({ a: pager(), b: pager() })
    await opened.tab.click('#a-to2')
    await opened.tab.shows('#a-page', '2')
    return opened.tab
  }

  it('keeps that change when it is followed', async () => {
    const tab = await changeA()
    await tab.click('#b-to3')
    await tab.shows('#b-page', '3')
    expect(await tab.text('#a-page')).toBe('2')
    expect(await tab.query()).toBe('?a.page=2&b.page=3')
  })

  it('keeps that change in a new tab', async () => {
    const tab = await changeA()
    await eventually(() => tab.property('#b-to3', 'href')).toContain('a.page=2')
    const other = await openTab(await tab.property('#b-to3', 'href'))
    expect([await other.text('#a-page'), await other.text('#b-page')]).toEqual(['2', '3'])
    expect(await other.query()).toBe('?a.page=2&b.page=3')
  })
})
