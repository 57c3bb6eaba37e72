// Where two features meet.
import { html, raw } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { pager, showing } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

const withButton = (more: Parameters<typeof showing>[1]) =>
  showing((c) => html`<form method="post" action="${c.actionUrl()}"><button id="go">Go</button></form>`, more)

describe('a window with a client', () => {
  it('gets the markup of refresh() though its state changes meanwhile', async () => {
    const { tab } = await open({ a: pager() })
    await tab.own('a')
    await tab.read(`a.refresh(); a.updateState((state) => state.setValue('page', '2'))`)
    await tab.shows('#a-page', '2')
  })

  it('gets its markup once when it is restored after arriving minimized', async () => {
    const { tab, site } = await open({ a: pager() }, { query: '?a:state=minimized' })
    await tab.own('a')
    const become = (windowState: string) => tab.read(`a.updateState((state) => state.setWindowState('${windowState}'))`)
    await become('normal')
    await eventually(() => tab.isVisible('#a-page')).toBe(true)
    await become('minimized')
    await become('normal')
    await tab.idle()
    expect(site.requests).toEqual(['page', 'refresh'])
  })

  it('takes the focus when its client minimizes it', async () => {
    const { tab } = await open({ a: pager() })
    await tab.own('a')
    await tab.page.focus('#a-to2')
    await tab.read(`a.updateState((state) => state.setWindowState('minimized'))`)
    await eventually(tab.focused).toBe(frameOf('a').slice(1))
  })

  it('refreshes another window by a partial action, and is not rendered itself', async () => {
    let renders = 0
    const a = showing(() => `${++renders}`, { action: (c) => c.publish('turn') })
    const { tab } = await open({ a, b: { ...pager(), events: { turn: (c) => c.state.setValue('page', '3') } } })
    await tab.own('a')
    await tab.read(
      `a.startPartialAction().then(async ({ url, setPageState }) => setPageState(await (await fetch(url)).text()))`,
    )
    await tab.shows('#b-page', '3')
    expect(renders).toBe(1)
  })

  it('gets the renderData of a slow resource', async () => {
    const gate = createGate()
    const script = `<script>portlet.register('a').then((a) => a.addEventListener('portlet.onStateChange', (...args) => { window.data = args[2] }))</script>`
    const a = showing(() => raw(script), {
      renderData: true,
      resource: () => gate.pass().then(() => new Response('late')),
    })
    const { tab } = await open({ a }, { streaming: true, limits: { slowWindowMs: 0 } })
    gate.open()
    await eventually(() => tab.read('window.data')).toEqual({ content: 'late', mimeType: 'text/plain' })
  })
})

it('gives the focus to a window that an event maximizes', async () => {
  const b = showing(() => 'b', { events: { grow: (c) => c.state.setWindowState('maximized') } })
  const { tab } = await open({ a: withButton({ action: (c) => c.publish('grow') }), b })
  await tab.click('#go')
  await eventually(tab.focused).toBe(frameOf('b').slice(1))
})

it('is no longer busy with a slow link once a later one has overtaken it', async () => {
  const gate = createGate()
  const { tab } = await open({ a: pager((page) => page === '2' && gate.pass()) })
  await tab.click('#a-to2')
  await gate.reached
  await tab.click('#a-to3')
  await tab.shows('#a-page', '3')
  await tab.idle()
  expect(await tab.text('.portlet-alert')).toBe('')
})

it("runs an action once when its button is clicked again while the redirect's target loads", async () => {
  const gate = createGate()
  const { tab, site } = await open(
    { a: withButton({ action: (c) => c.redirect('/checkout') }) },
    { host: (app) => app.get('/checkout', (c) => gate.pass().then(() => c.html('<p id="paid"></p>'))) },
  )
  // A document that is being left answers the driver no more, so the page clicks by itself and reports by a request.
  await tab.read(`{
    new MutationObserver((changes, observer) => {
      if (document.querySelector('[aria-busy]')) return
      observer.disconnect()
      setTimeout(() => { go.click(); fetch('?hub-do=connect') })
    }).observe(document.body, { subtree: true, attributeFilter: ['aria-busy'] })
    go.click()
  }`)
  await eventually(() => site.requests).toContain('connect')
  gate.open()
  await tab.page.waitForSelector('#paid')
  expect(site.requests).toEqual(['page', 'action', 'connect'])
})

it('keeps the state when another script has emptied the query and a # link is clicked', async () => {
  const { tab, site } = await open(
    { a: pager(), b: showing(() => raw('<a id="top" href="#">Top</a>')) },
    { query: '?a.page=2' },
  )
  await tab.own('a')
  await tab.read(
    `history.replaceState(null, '', location.pathname); addEventListener('popstate', () => { window.popped = true })`,
  )
  await tab.click('#top')
  await tab.until('window.popped')
  await tab.read('a.whenIdle()')
  expect([await tab.read('heard'), site.requests]).toEqual([[{ page: ['2'] }], ['page']])
  expect(await tab.query()).toBe('?a.page=2')
})

it("puts a link's fragment into the address though the state stays", async () => {
  const { tab } = await open({
    a: showing((c) => html`<a id="jump" href="${c.renderUrl({ fragment: 'end' })}">End</a>`),
  })
  await tab.click('#jump')
  await eventually(() => tab.read('location.hash')).toBe('#end')
})

it('leads a visitor through the login to a guarded mode, also after the link was brought up to date', async () => {
  const b = showing((c) => html`<a id="edit" href="${c.renderUrl({ mode: 'edit', authenticated: true })}">Edit</a>`, {
    modes: ['edit'],
    modeRoles: { edit: ['member'] },
  })
  const { tab } = await open(
    { a: pager(), b },
    { authenticate: (_, back) => `/elsewhere?back=${encodeURIComponent(new URL(back).search)}` },
  )
  await tab.click('#a-to2')
  await tab.until(`edit.href.includes('a.page=2')`)
  await tab.loading(() => tab.click('#edit'))
  expect(new URLSearchParams(await tab.query()).get('back')).toBe('?a.page=2&b:mode=edit')
})

it.each(['__proto__', 'constructor', '$x', '購物'])('takes %s as a window id', async (id) => {
  const { tab } = await open(Object.fromEntries([[id, pager()]]))
  await tab.click(`[id="${id}-to2"]`)
  await tab.shows(`[id="${id}-page"]`, '2')
  await tab.page.reload()
  expect(await tab.text(`[id="${id}-page"]`)).toBe('2')
})
