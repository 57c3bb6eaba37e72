import type { Hono } from 'hono'
import { html, raw } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { NEXT_STEP, notes, pager, showing, stepper } from '../../support/sample-portlets.js'
import { createGate, eventually, type Tab, useBrowser } from '../../support/tab.js'
import { advance, createOutage, javaScript, pageLoads, post, rawStepper, stepOf } from '../../support/updates.js'

const { open } = useBrowser()

const note = (text: string) => `(window.ran ??= []).push('${text}');`
const files = (app: Hono) => app.get('/js/:name', (c) => javaScript(note(c.req.param('name'))))

describe('a window’s scripts get what a page load gives them:', () => {
  it('fresh elements', async () => {
    const a = rawStepper(
      (
        step,
      ) => `<div><button class="${step ? 'save' : 'discard'}">Go</button></div><button id="more">More</button><canvas id="bar"></canvas>
        <script>
          more.addEventListener('click', () => { ${note('more')} })
          document.addEventListener('keydown', () => { ${note('key')} })
          document.querySelector('.discard')?.addEventListener('click', () => { ${note('discarded')} })
          bar.getContext('2d').fillRect(${step * 10}, 0, 10, 10)
        </script>`,
    )
    const { tab } = await open({ a })
    await advance(tab)
    await tab.click('.save')
    await tab.click('#more')
    await tab.page.keyboard.type('a')
    expect(await tab.read(`[ran, bar.getContext('2d').getImageData(2, 2, 1, 1).data[3]]`)).toEqual([['more', 'key'], 0])
  })

  it('the parser’s order, and the two events, which older scripts don’t hear', async () => {
    const markup = `<script type="module">import '/js/imported'; ${note('module')}</script><script defer src="/js/deferred"></script>
      <script>addEventListener('load', () => { ${note('load')} }); onload = () => { ${note('onload')} }
        document.addEventListener('DOMContentLoaded', () => { ${note('ready')} })</script>
      <script src="/js/plain"></script><script nomodule src="/js/never"></script><script>${note('inline')}</script>`
    const b = showing(() => raw(`<script>addEventListener('load', () => { ${note('other')} })</script>`))
    const { tab } = await open({ a: rawStepper((step) => (step ? markup : '')), b }, { host: files })
    await advance(tab)
    expect(await tab.read('ran.splice(0)')).toEqual([
      'other',
      'plain',
      'inline',
      'imported',
      'module',
      'deferred',
      'ready',
      'load',
      'onload',
    ])
    await advance(tab)
    expect(await tab.read('ran')).toEqual(['plain', 'inline', 'module', 'deferred', 'ready', 'load', 'onload'])
  })

  it.each(['head', 'window'])('a loaded stylesheet from the %s', async (place) => {
    const link = '<link rel="stylesheet" href="/chart.css">'
    const a = rawStepper(
      (step) =>
        `${step && place === 'window' ? link : ''}<div id="box"></div><script>box.textContent = box.offsetWidth</script>`,
      {
        head: (c) => raw(stepOf(c) && place === 'head' ? link : ''),
      },
    )
    const host = (app: Hono) =>
      app.get('/chart.css', async (c) => {
        await new Promise((resolve) => setTimeout(resolve, 200))
        return c.body('#box { width: 123px }', 200, { 'content-type': 'text/css' })
      })
    const { tab } = await open({ a }, { host })
    await advance(tab)
    expect(await tab.text('#box')).toBe('123')
  })

  it('document.write, in pieces and with scripts', async () => {
    const a = rawStepper(
      (
        step,
      ) => `<p id="year"><script>document.write('<b id="bold">'); document.write('${step}</b>'); bold.title = 'seen'
        document.write('<script src="/js/written"><\\/script>')</script><i>!</i></p><script>${note('after')}</script>`,
    )
    const { tab, site } = await open({ a, b: pager() }, { host: files })
    await advance(tab)
    expect(await tab.read('[year.innerText, bold.title, ran.slice(2)]')).toEqual(['1!', 'seen', ['written', 'after']])
    expect([await tab.text('#b-page'), pageLoads(site)]).toEqual(['1', 1])
  })

  it('a page load, if they declare a name that the document has', async () => {
    const { tab } = await open({ a: rawStepper((step) => `<script>const shown = ${step}</script>`) })
    await tab.loading(() => tab.read(NEXT_STEP))
    expect(await tab.read('(0, eval)("shown")')).toBe(1)
  })
})

describe('a library', () => {
  const map = stepper((step) => step > 0 && raw('<p id="map"></p><script>map.textContent = window.maps</script>'), {
    head: (c) => stepOf(c) > 0 && raw('<script src="/map.js"></script>'),
  })

  it.each(['stalls', 'fails'])('that %s holds up no other window, and is tried again', async (trouble) => {
    const gate = createGate()
    let requests = 0
    const host = (app: Hono) =>
      app.get('/map.js', async (c) => {
        if (requests++ === 0) await (trouble === 'stalls' && gate.pass())
        else return javaScript('window.maps = (window.maps ?? 0) + 1')
        return c.text('Gone', 500)
      })
    const b = showing(
      (c) =>
        html`<a id="news" href="${c.renderUrl({ parameters: { n: '1' } })}">News</a><script>news.title = '${c.state.getValue('n')}'</script>`,
    )
    const { tab } = await open({ a: map, b }, { host })
    await tab.click('#next')
    await eventually(() => requests).toBe(1)
    await tab.click('#news')
    await tab.until(`news.title === '1'`)
    await advance(tab)
    expect([await tab.text('#map'), requests]).toEqual(['1', 2])
  })
})

describe('a classic client', () => {
  const LISTEN = `hub.addEventListener('portlet.onStateChange', function () { shown.textContent = 'running' })`
  const registering = (body: string) => `portlet.register('a').then(function (hub) { ${body} })`

  it.each([
    ['inline', registering(LISTEN)],
    ['on load', `addEventListener('load', function () { ${registering(LISTEN)} })`],
  ])('that starts %s starts again after Edit and Save, and Back shows the form', async (_, code) => {
    const a = definePortlet({
      name: 'client',
      action: (c) => c.state.setPortletMode('view'),
      render: {
        view: () => raw(`<p id="shown">waiting</p><script>${code}</script>`),
        edit: (c) => post(c, '<p id="shown">settings</p><button id="save">Save</button>'),
      },
    })
    const { tab } = await open({ a })
    await tab.shows('#shown', 'running')
    await tab.loading(() => tab.click('[data-mode=edit]'))
    await tab.click('#save')
    await tab.shows('#shown', 'running')
    await tab.read('history.back()')
    await tab.shows('#shown', 'settings')
    await tab.read('history.forward()')
    await tab.shows('#shown', 'running')
  })

  it('hears a client event once however often its script has run, and so do a head script and a module', async () => {
    const hears = (who: string) => registering(`hub.addEventListener('ring', function () { ${note(who)} })`)
    const a = rawStepper(
      () =>
        `<script>${hears('inline')}</script><script>setTimeout(() => ${hears('timer')})</script><script type="module" src="/client.js"></script>`,
      {
        head: () => raw(`<script>${hears('head')}</script>`),
      },
    )
    const { tab } = await open({ a }, { host: (app) => app.get('/client.js', () => javaScript(hears('module'))) })
    await advance(tab)
    await advance(tab)
    await tab.read(
      `new Promise((resolve) => setTimeout(resolve, 50)).then(() => portlet.register('a')).then((hub) => hub.dispatchClientEvent('ring', null))`,
    )
    await eventually(() => tab.look('window.ran?.toSorted()')).toEqual(['head', 'inline', 'module', 'timer'])
  })
})

describe('a window’s events', () => {
  const listen = (tab: Tab) =>
    tab.read(`for (const name of ['before-request', 'before-update', 'updated', 'failed'])
      document.addEventListener('portlet:' + name, (event) => (window.ran ??= []).push([name, event.detail.id, event.target.id === 'portlet-hub-window-a', step.value].join(' ')))`)

  it('bubble from its frame, in order around its scripts', async () => {
    const outage = createOutage()
    const { tab } = await open(
      { a: rawStepper((step) => (step ? `<script>${note('script')}</script>` : '')) },
      { host: outage.host },
    )
    await listen(tab)
    await advance(tab)
    expect(await tab.read('ran.splice(0)')).toEqual([
      'before-request a true 0',
      'before-update a true 0',
      'script',
      'updated a true 1',
    ])
    outage.isOn = true
    await tab.click('#next')
    await eventually(() => tab.look('ran')).toEqual(['before-request a true 1', 'failed a true 1'])
  })

  it('can cancel a link and a form', async () => {
    const { tab, site } = await open({ a: stepper(() => ''), b: notes() })
    await tab.read(
      `{ let left = 2; addEventListener('portlet:before-request', (event) => left-- > 0 && event.preventDefault()) }`,
    )
    await tab.click('#next')
    await tab.click('#b-save')
    await advance(tab)
    expect([site.requests, await tab.query()]).toEqual([['page', 'refresh'], '?a.step=1'])
  })
})
