import type { Hono } from 'hono'
import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { notes, pager, showing } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser, useBrowserWithoutScripts } from '../../support/tab.js'

const { open } = useBrowser()

describe('while a request is under way', () => {
  it('a later link wins over an earlier one whose reply is slow', async () => {
    const gate = createGate()
    const { tab } = await open({ a: pager((page) => page === '2' && gate.pass()) })
    await tab.click('#a-to2')
    await gate.reached
    await tab.click('#a-to3')
    await tab.shows('#a-page', '3')
    gate.open()
    await tab.idle()

    expect(await tab.text('#a-page')).toBe('3')
    expect(await tab.query()).toBe('?a.page=3')
    const ids: string[] = await tab.read(`[...document.querySelectorAll('[id]')].map(({ id }) => id)`)
    expect(ids).toEqual([...new Set(ids)])
  })

  it('a double click runs one action, with that button’s name and value', async () => {
    const gate = createGate()
    const calls: unknown[] = []
    const a = showing(
      (c) => html`<form method="post" action="${c.actionUrl()}">
        <button name="size" value="S">Small</button>
        <button id="large" name="size" value="L" onclick="this.textContent += '…'">Large</button></form>`,
      { action: (c) => calls.push(c.parameters.getValues('size')) && gate.pass() },
    )
    const { tab } = await open({ a })
    await tab.page.click('#large', { count: 2 })
    await gate.reached
    gate.open()
    await tab.idle()
    expect(calls).toEqual([['L']])
  })

  it('a submit in another window waits, and doesn’t act on what the first one has changed', async () => {
    const gate = createGate()
    const appender = showing(
      (c) => html`<p id="${c.namespace}-trail">${c.state.getValue('trail')}</p>
        <form method="post" action="${c.actionUrl()}"><button id="${c.namespace}-go">Go</button></form>`,
      {
        publicParameters: ['trail'],
        async action(c) {
          if (c.namespace === 'a') await gate.pass()
          c.state.setValue('trail', (c.state.getValue('trail') ?? '') + c.namespace)
        },
      },
    )
    const { tab, site } = await open({ a: appender, b: appender })
    await tab.click('#a-go')
    await gate.reached
    await tab.click('#b-go')
    expect(site.requests).toEqual(['page', 'action'])
    gate.open()
    await tab.shows('#b-trail', 'a')
    await eventually(() => tab.text('#portlet-hub-window-b .portlet-alert')).toContain('had changed in the meantime')
    expect(site.requests).toEqual(['page', 'action'])

    await tab.click('#b-go')
    await tab.shows('#a-trail', 'ab')
    expect(site.requests).toEqual(['page', 'action', 'action'])
  })

  it('what the user types after a submit stays, with focus and caret', async () => {
    const gate = createGate()
    const { tab } = await open({ a: notes(gate.pass) })
    await tab.type('#a-text', 'pear\n')
    await gate.reached
    await tab.page.keyboard.type('s')
    await tab.page.keyboard.press('ArrowLeft')
    gate.open()
    await tab.shows('#a-saved', 'pear')

    expect(await tab.property('#a-text', 'value')).toBe('pears')
    expect(await tab.focused()).toBe('a-text')
    expect(await tab.property('#a-text', 'selectionStart')).toBe(4)
  })

  it('a field that is untouched since the submit takes the server’s value', async () => {
    const { tab } = await open({ a: notes() })
    await tab.type('#a-text', 'pear\n')
    await tab.shows('#a-saved', 'pear')
    expect(await tab.property('#a-text', 'value')).toBe('')
    expect(await tab.focused()).toBe('a-text')
  })
})

describe('a window that is slow to render', () => {
  const options = { streaming: true, limits: { slowWindowMs: 200 } }
  const quick = showing((c) => html`<a id="go" href="${c.renderUrl({ mode: 'help' })}">${c.state.portletMode}</a>`, {
    modes: ['help'],
  })

  it('lets the rest show and work, and then takes its place', async () => {
    const gate = createGate()
    const { tab, site } = await open({ slow: pager(gate.pass), quick }, options)
    await tab.until(`document.querySelector('#go')?.checkVisibility() && document.styleSheets.length`)
    await tab.read(`document.querySelector('#go').click()`)
    await tab.shows('#go', 'help')
    expect(await tab.property('[data-portlet-window=slow]', 'ariaBusy')).toBe('true')

    gate.open()
    await tab.shows(`.portal-row:first-child ${frameOf('slow')} #slow-page`, '1')
    await tab.idle()
    expect(site.requests).toEqual(['page', 'refresh'])
  })

  describe('with JavaScript off', () => {
    const openPlain = useBrowserWithoutScripts()

    it('still completes the page', async () => {
      const gate = createGate()
      // The browser asks for the stylesheet once it has the first part of the page.
      const host = (app: Hono) =>
        app.use((c, next) => {
          if (c.req.path.endsWith('.css')) gate.open()
          return next()
        })
      const { tab } = await openPlain({ slow: pager(gate.pass), quick }, { limits: { slowWindowMs: 1 }, host })
      expect(await tab.read('typeof portlet')).toBe('undefined')
      expect(await tab.isVisible('#slow-page')).toBe(true)
      expect(await tab.isVisible('.portlet-loading')).toBe(false)
    })
  })
})
