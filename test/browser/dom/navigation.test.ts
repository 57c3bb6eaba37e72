import type { Hono } from 'hono'
import { html } from 'hono/html'
import { secureHeaders } from 'hono/secure-headers'
import { describe, expect, it } from 'vitest'
import { chooseFile, notes, pager, showing, uploader } from '../../support/sample-portlets.js'
import { eventually, frameOf, serveSite, type Tab, useBrowser } from '../../support/tab.js'

const { open, openTab } = useBrowser({
  args: ['--host-resolver-rules=MAP intranet.test 127.0.0.1', '--no-proxy-server'],
})

describe.each([true, false])('with JavaScript on: %s', (javaScript) => {
  /** Waits for what a click or key leads to: a refresh, or else a page load. */
  const settle = (tab: Tab, step: () => Promise<unknown>) => (javaScript ? step().then(tab.idle) : tab.loading(step))

  it('a GET form keeps the page state, and its fields become render parameters', async () => {
    const search = showing((c) => {
      const { action, fields } = c.renderForm()
      return html`<form action="${action}">${fields}<input id="q" name="q"><input type="hidden" name="tag" value="a">
        <input type="hidden" name="tag" value="b"></form><p id="state">${JSON.stringify(c.state.parameters)}</p>`
    })
    const { tab, site } = await open({ a: pager(), search }, { javaScript, query: '?search.page=4' })
    await settle(tab, () => tab.click('#a-to2'))
    await settle(tab, () => tab.type('#q', 'a&b\n'))
    expect(await tab.query()).toBe('?a.page=2&search.q=a%26b&search.tag=a&search.tag=b')
    expect(JSON.parse(await tab.text('#state'))).toEqual({ q: ['a&b'], tag: ['a', 'b'] })
    expect(site.requests.includes('refresh')).toBe(javaScript)
  })

  it('the title bar minimizes, maximizes, restores and changes the mode, and keeps the parameters', async () => {
    const a = showing((c) => html`<p id="body" class="portlet">${c.state.portletMode} ${c.state.getValue('p')}</p>`, {
      modes: ['edit'],
    })
    const { tab } = await open({ a, b: pager() }, { javaScript, query: '?a.p=1', page: { layout: [['a', 'b']] } })
    const use = (control: string) => settle(tab, () => tab.click(`${frameOf('a')} [data-${control}]`))
    const visible = () => Promise.all(['.portlet-title', '#body', '#b-page'].map(tab.isVisible))
    const width = (selector: string) => tab.property(selector, 'offsetWidth')

    await use('state=minimized')
    expect(await visible()).toEqual([true, false, true])
    await use('state=maximized')
    expect(await visible()).toEqual([true, true, false])
    expect(await width(frameOf('a'))).toBe(await width('.portal-layout'))
    await use('state=normal')
    await use('mode=edit')
    expect(await visible()).toEqual([true, true, true])
    expect(await tab.text('#body')).toBe('edit 1')
    expect(await tab.isVisible('[data-mode=edit]')).toBe(false)
  })

  it('forms work on a plain-HTTP host under no-referrer', async () => {
    const fetchSites: unknown[] = []
    const host = (app: Hono) =>
      app.use(secureHeaders()).post('*', (c, next) => {
        fetchSites.push(c.req.header('sec-fetch-site'))
        return next()
      })
    const site = await serveSite({ a: notes(), b: uploader() }, { host })
    const tab = await openTab(site.url.replace('127.0.0.1', 'intranet.test'), { javaScript })
    await settle(tab, () => tab.type('#a-text', 'note\n'))
    await tab.read(chooseFile('a.txt', 3))
    await settle(tab, () => tab.click('#send'))
    expect([await tab.text('#a-saved'), await tab.text('#received')]).toEqual(['note', 'a.txt 3'])
    expect(fetchSites).toEqual([undefined, undefined])
  })
})

it('an old link makes only its own change to a shared parameter', async () => {
  const filter = (name: string) =>
    showing((c) => html`<a id="${name}" href="${c.renderUrl({ parameters: { [name]: '1' } })}">Set</a>`, {
      publicParameters: [name],
    })
  const { tab } = await open({ a: filter('size'), b: filter('colour') })
  // In one go, so that the second link has not been brought up to date.
  await tab.read(`for (const id of ['size', 'colour']) document.getElementById(id).click()`)
  await eventually(tab.query).toBe('?*.colour=1&*.size=1')
})

it('a parameter appended to an action URL outlasts another window’s change', async () => {
  const a = showing(
    (c) =>
      html`<form method="post" action="${c.actionUrl()}&row=7"><button id="go">${c.state.getValue('row')}</button></form>`,
    { action: (c) => c.state.setValue('row', c.parameters.getValue('row', 'none')) },
  )
  const { tab } = await open({ a, b: pager() })
  await tab.click('#b-to2')
  await eventually(() => tab.property('form', 'action')).toContain('b.page=2')
  await tab.click('#go')
  await tab.shows('#go', '7')
})

it('a link into print mode loads the window alone, and Back returns to the page', async () => {
  const a = showing((c) => html`<a id="print" href="${c.renderUrl({ mode: 'print' })}">${c.state.portletMode}</a>`, {
    modes: ['print'],
  })
  const { tab } = await open({ a, b: pager() })
  await tab.click('#print')
  await tab.shows('.portal-print #print', 'print')
  expect(await tab.read(`document.querySelectorAll('.portlet-bar, #b-page').length`)).toBe(0)
  await tab.read('history.back()')
  await tab.shows('.portal #print', 'view')
})

it('an action’s redirect takes the browser there', async () => {
  const { tab } = await open({ a: { ...notes(), action: (c) => c.redirect('/elsewhere') } })
  await tab.click('#a-save')
  await tab.shows('#elsewhere', 'Elsewhere')
})

it('an upload past the limit is refused in its window, with the reason', async () => {
  const { tab } = await open({ a: uploader() }, { limits: { uploadBytes: 1000 } })
  await tab.read(chooseFile('a.bin', 5000))
  await tab.click('#send')
  await eventually(() => tab.text('.portlet-alert')).toMatch(/limit/)
  expect(await tab.isVisible('progress')).toBe(false)
})

it('a dashboard whose action adds a window loads anew, with the action’s state', async () => {
  let hasPager = false
  const a = notes(() => {
    hasPager = true
  })
  const { tab } = await open(() => (hasPager ? { a, b: pager() } : { a }))
  await tab.type('#a-text', 'added\n')
  await tab.shows('#b-page', '1')
  expect(await tab.text('#a-saved')).toBe('added')
})

describe('a tab that is open across a deployment', () => {
  it('carries on with a portlet’s new version', async () => {
    const { tab, site } = await open({ a: pager() })
    await site.portal.deploy({
      portlets: [showing((c) => html`<p id="new">${c.state.getValue('page')}</p>`, { name: 'pager' })],
    })
    await tab.click('#a-to2')
    await tab.shows('#new', '2')
    expect(site.requests).toEqual(['page', 'refresh'])
  })

  it.each([
    ['a link', '#a-to3', '?a.page=3'],
    ['a form of a window that has gone', '#b-save', '?a.page=2'],
  ])('reloads by itself after %s when the page has other windows', async (_, control, query) => {
    const a = pager()
    const { tab, site } = await open({ a, b: notes() }, { query: '?a.page=2' })
    await site.portal.deploy({ pages: [{ path: '/page', windows: { a, c: a } }] })
    await tab.click(control)
    await tab.shows('#c-page', '1')
    expect(await tab.query()).toBe(query)
  })
})
