import type { Hono } from 'hono'
import { html } from 'hono/html'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { describe, expect, it } from 'vitest'
import { NEXT_STEP, showing, stepper } from '../../support/sample-portlets.js'
import { useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

const note = (name: string) => `(window.ran ??= []).push('${name}')`

describe.each([
  ['nonces', [NONCE]],
  ['nonces and strict-dynamic', [NONCE, "'strict-dynamic'"]],
])('under a policy of %s', (_, scriptSrc) => {
  const host = (app: Hono) =>
    app
      .use(secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"], scriptSrc, styleSrc: [NONCE] } }))
      .get('/js/:name', (c) => c.body(note(c.req.param('name')), 200, { 'content-type': 'text/javascript' }))

  it('fresh scripts run once and in order, fresh styles apply, and nothing violates the policy', async () => {
    const a = stepper(
      (step, { nonce }) =>
        step > 0 &&
        html`<style nonce="${nonce}">#step { order: ${step} }</style>
          <script nonce="${nonce}" src="/js/library"></script>
          <div><script nonce="${nonce}">ran.push('inline ${step}')</script></div>`,
    )
    const { tab, site } = await open({ a }, { host })
    await tab.read(
      `addEventListener('securitypolicyviolation', (event) => (window.ran ??= []).push(event.violatedDirective))`,
    )
    for (const step of [1, 2]) {
      await tab.click('#next')
      await tab.until(`window.ran?.includes('inline ${step}')`)
      expect(await tab.read(`getComputedStyle(document.querySelector('#step')).order`)).toBe(String(step))
    }
    expect(await tab.read('ran')).toEqual(['library', 'inline 1', 'library', 'inline 2'])
    expect(site.requests).toEqual(['page', 'refresh', 'refresh'])
    expect(tab.errors).toEqual([])
  })

  it('a script without the reply’s nonce stays blocked', async () => {
    const a = stepper(
      (step, { nonce }) =>
        step > 0 &&
        html`<script src="/js/bare"></script><script>window.ran = ['bare']</script>
          <script nonce="guess" src="/js/guess"></script><script nonce="">window.ran = ['empty']</script>
          <script nonce="${nonce}" src="/js/trusted"></script>`,
    )
    const { tab } = await open({ a }, { host })
    await tab.click('#next')
    await tab.until(`window.ran?.includes('trusted')`)
    expect(await tab.read('ran')).toEqual(['trusted'])
  })
})

it('a stylesheet that two windows need loads once, though one of them is refreshed', async () => {
  let loads = 0
  const dependencies = [{ name: 'grid', markup: html`<link rel="stylesheet" href="/grid.css">` }]
  const host = (app: Hono) =>
    app.get('/grid.css', (c) =>
      c.body(`p { order: ${++loads} }`, 200, { 'content-type': 'text/css', 'cache-control': 'no-store' }),
    )
  const { tab } = await open(
    { a: stepper(() => '', { dependencies }), b: showing(() => 'B', { dependencies }) },
    { host },
  )
  await tab.click('#next')
  await tab.shows('#step', '1')
  expect(await tab.read(`document.querySelectorAll('link[href="/grid.css"]').length`)).toBe(1)
  expect(loads).toBe(1)
})

describe('an element that is marked to be kept', () => {
  const chart = html`<div id="chart" class="chart" data-portlet-keep>Loading</div>`
  const unnamed = html`<div class="chart" data-portlet-keep>Loading</div>`

  it.each([
    ['in its place', chart, chart],
    ['under a new parent', html`<div>${chart}</div>`, html`<section>${chart}</section>`],
    ['with no id', unnamed, unnamed],
    ['with no id, behind a new sibling', unnamed, html`<div>Saved</div>${unnamed}`],
    [
      'in a form that has a field named id',
      html`<form><input name="id">${unnamed}</form>`,
      html`<form><input name="id">${unnamed}</form>`,
    ],
  ])('is untouched by a refresh %s', async (_, before, after) => {
    const { tab } = await open({ a: stepper((step) => (step ? html`${after}<i>new</i>` : before)) })
    const drawn = await tab.read(`window.drawn = document.querySelector('.chart')
      drawn.innerHTML = '<canvas></canvas><input value="x">'
      drawn.dataset.ready = 'yes'
      drawn.outerHTML`)
    await tab.read(NEXT_STEP)
    await tab.shows('#step', '1')

    expect(await tab.read(`[...document.querySelectorAll('.chart')].map((each) => each === drawn)`)).toEqual([true])
    expect(await tab.read('drawn.outerHTML')).toBe(drawn)
    expect(await tab.text('.portlet-body')).toBe(String(after).includes('Saved') ? 'Next1Savednew' : 'Next1new')
  })

  it('goes when the fresh markup has it no more', async () => {
    const { tab } = await open({ a: stepper((step) => (step ? html`<div>No data</div>` : unnamed)) })
    await tab.click('#next')
    await tab.shows('.portlet-body', 'Next1No data')
  })
})
