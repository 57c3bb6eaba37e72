import type { Hono } from 'hono'
import { html, raw } from 'hono/html'
import type { Template } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { pager, showing, stepper } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

describe('head markup that arrives with a refresh', () => {
  it('is added once, and its scripts run before the window’s', async () => {
    const host = (app: Hono) =>
      app.get('/chart.js', (c) =>
        c.body(`(window.ran ??= []).push('chart')`, 200, { 'content-type': 'text/javascript' }),
      )
    const a = stepper((step) => step > 0 && html`<script>ran.push(${step})</script>`, {
      head(c) {
        if (!c.state.getValue('step')) return
        c.addDependency({ name: 'chart', markup: html`<script src="/chart.js"></script>` })
        c.setTitle('Chart')
        return html`<meta name="chart" content="on">`
      },
    })
    const { tab } = await open({ a }, { host })
    for (const step of [1, 2]) {
      await tab.click('#next')
      await tab.until(`window.ran?.includes(${step})`)
    }
    expect(await tab.read('ran')).toEqual(['chart', 1, 2])
    expect(await tab.read(`document.head.querySelectorAll('meta[name=chart]').length`)).toBe(1)
    expect(await tab.text('.portlet-title')).toBe('Chart')
  })

  it('does not hold up later scripts when it fails to load, or is no script to fetch', async () => {
    const a = stepper(
      (step) =>
        step > 0 &&
        html`<script src="/missing.js"></script><script type="text/x-template" src="/missing"></script>
      <script nomodule src="/missing.js"></script><script>window.ran = true</script>`,
    )
    const { tab } = await open({ a })
    await tab.click('#next')
    await tab.until('window.ran')
  })
})

describe('a slow window', () => {
  const streaming = { streaming: true, limits: { slowWindowMs: 200 } }
  const setter = showing((c) => html`<a id="set" href="${c.renderUrl({ parameters: { topic: 'new' } })}">Set</a>`, {
    publicParameters: ['topic'],
  })

  /** Opens the page, and changes the state while the window's first render is held back. */
  async function changeBeforeArrival(script = '') {
    const gate = createGate()
    const slow = showing(
      async (c) => {
        const topic = c.state.getValue('topic')
        if (!topic) await gate.pass()
        return html`<p id="topic">${topic ?? 'old'}</p>${raw(script)}`
      },
      { publicParameters: ['topic'] },
    )
    const { tab } = await open({ setter, slow }, streaming)
    await tab.until(`document.querySelector('[data-portlet-slot]')`)
    await Promise.all([
      tab.page.waitForResponse((response) => response.url().includes('refresh')),
      tab.read(`document.querySelector('#set').click()`),
    ])
    gate.open()
    await tab.until(`document.readyState === 'complete'`)
    await tab.idle()
    return tab
  }

  it('catches up with a state that changed before it arrived', async () => {
    const tab = await changeBeforeArrival()
    expect(await tab.text('#topic')).toBe('new')
  })

  it('is left to the client that it brings, which starts once and hears the present state', async () => {
    const tab = await changeBeforeArrival(`<script>portlet.register('slow').then((slow) =>
      slow.addEventListener('portlet.onStateChange', (type, state) => (window.heard ??= []).push(state.getValue('topic'))))</script>`)
    expect(await tab.read('heard')).toEqual(['new'])
    expect(await tab.text('#topic')).toBe('old')
  })

  it('takes its place in a template, with current links, and only then lets its client register', async () => {
    const gate = createGate()
    const template: Template = (page) =>
      html`<html><head>${page.head}</head><body><aside>${page.window('slow')}</aside><main>${page.window('a')}</main></body></html>`
    const { tab } = await open({ slow: pager(gate.pass), a: pager() }, { ...streaming, template })
    await tab.shows('#a-page', '1')
    await tab.read(`portlet.register('slow').then(() => { window.found = !!document.querySelector('aside #slow-page') })
      document.querySelector('#a-to2').click()`)
    await tab.shows('#a-page', '2')
    gate.open()
    await tab.until('window.found')
    await eventually(() => tab.property('#slow-to3', 'href')).toContain('a.page=2')
    expect(await tab.read(`[...document.querySelector('aside').children].map(({ id }) => '#' + id)`)).toEqual([
      frameOf('slow'),
    ])
  })
})
