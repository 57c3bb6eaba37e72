import { setTimeout as sleep } from 'node:timers/promises'
import type { Hono } from 'hono'
import { html, raw } from 'hono/html'
import { definePortlet, type PortletDefinition, type RenderContext } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { isChromium, isWebKit } from '../../support/browser.js'
import { bundle } from '../../support/bundle.js'
import { openLine } from '../../support/line.js'
import { createGate, eventually, type Site, type SiteOptions, serveSite, useBrowser } from '../../support/tab.js'
import { createOutage, javaScript, pageLoads, post, TALL, WAYS } from '../../support/updates.js'
import { hostHooks } from '../../support/visitor.js'

// The name makes a page on loopback as insecure as one on an intranet.
const { openTab } = useBrowser(isChromium ? { args: ['--host-resolver-rules=MAP intranet.test 127.0.0.1'] } : {})

const countOf = (site: Site, kind: string) => site.requests.filter((request) => request === kind).length

async function serveCounter(
  markup: (c: RenderContext, count: number) => unknown = () => '',
  more: (read: () => number) => Partial<PortletDefinition> = () => ({}),
  options: SiteOptions = {},
) {
  let count = 0
  const a = definePortlet({
    name: 'a',
    refreshOn: ['count'],
    render: (c) => html`<p id="count">${count}</p>${markup(c, count)}`,
    ...more(() => count),
  })
  const site = await serveSite({ a }, options)
  const change = () => {
    count++
    return site.portal.broadcast('count')
  }
  async function open(url = site.url) {
    const tab = await openTab(url)
    await eventually(() => countOf(site, 'live')).toBeGreaterThan(0)
    return tab
  }
  return { site, change, open }
}

describe('no change is missed', () => {
  test('a first connection causes no refresh, a change one, and a burst a few', async () => {
    const { site, change, open } = await serveCounter()
    const tab = await open()
    await sleep(500)
    await change()
    await tab.shows('#count', '1')
    expect(site.requests).toEqual(['page', 'live', 'refresh'])
    for (let count = 0; count < 200; count++) await change()
    await tab.shows('#count', '201')
    expect(countOf(site, 'refresh')).toBeLessThan(5)
    expect([await tab.read('history.length > 2'), tab.errors]).toEqual([false, []])
  })

  test('between the render and the connection', async () => {
    const gate = createGate()
    const host = (app: Hono) =>
      app.use((c, next) => (c.req.query('hub-do') === 'live' ? gate.pass().then(next) : next()))
    const { change, open } = await serveCounter(undefined, undefined, { host })
    const tab = await open()
    await change()
    gate.open()
    await tab.shows('#count', '1')
  })

  test('during a refresh', async () => {
    const gate = createGate()
    const { change, open } = await serveCounter((_, count) => count === 1 && gate.pass())
    const tab = await open()
    await change()
    await gate.reached
    await change()
    gate.open()
    await tab.shows('#count', '2')
  })

  test('while the network or the server was away, of which the user sees nothing', async () => {
    const outage = createOutage()
    const { site, change, open } = await serveCounter(undefined, undefined, { host: outage.host })
    const line = await openLine(site.port)
    const tab = await open(`${line.origin}/portal/page`)
    outage.isOn = true
    await change()
    await eventually(() => countOf(site, 'refresh')).toBeGreaterThan(0)
    line.cut()
    await change()
    await eventually(() => countOf(site, 'live')).toBeGreaterThan(1)
    expect(await tab.text('.portlet-alert')).toBe('')
    outage.isOn = false
    await tab.shows('#count', '2')
    expect([pageLoads(site), tab.errors]).toEqual([1, []])
  })

  test('while the user was on another page', async () => {
    const { site, change, open } = await serveCounter()
    const tab = await open()
    await tab.page.goto(`${site.origin}/elsewhere`)
    await change()
    await tab.read('history.back()')
    await tab.shows('#count', '1')
  })

  test('while the page was frozen', async () => {
    const { change, open } = await serveCounter()
    const tab = await open()
    await tab.read(`document.dispatchEvent(new Event('freeze'))`)
    await change()
    await tab.read(`document.dispatchEvent(new Event('resume'))`)
    await tab.shows('#count', '1')
  })

  test("after a link has changed the window's topics", async () => {
    const { site, change, open } = await serveCounter(
      (c) => html`<a id="on" href="${c.renderUrl({ parameters: { topic: 'count' } })}">On</a>`,
      () => ({ refreshOn: (c) => [c.state.getValue('topic') ?? 'other'] }),
    )
    const tab = await open()
    await tab.click('#on')
    await eventually(() => countOf(site, 'live')).toBe(2)
    await change()
    await tab.shows('#count', '1')
  })

  test('that nobody announces, with refreshEvery', async () => {
    const { site, change } = await serveCounter(undefined, () => ({ refreshOn: undefined, refreshEvery: 0.3 }))
    const tab = await openTab(site.url)
    await change()
    await tab.shows('#count', '1')
    expect(countOf(site, 'live')).toBe(0)
  })
})

// The WebKit driver has one tab.
if (!isWebKit)
  test('eight tabs hold one connection, and another takes it over when its holder closes', async () => {
    const { site, change, open } = await serveCounter()
    const url = isChromium ? site.url.replace('127.0.0.1', 'intranet.test') : site.url
    const tabs = [await open(url)]
    while (tabs.length < 8) tabs.push(await tabs[0]!.openSibling(url))
    if (isChromium) expect(await tabs[0]!.read('[isSecureContext, document.hidden]')).toEqual([false, false])
    await change()
    for (const tab of tabs) await tab.shows('#count', '1')
    await eventually(() => site.streams.size).toBe(1)
    await tabs.shift()!.page.close()
    await change()
    for (const tab of tabs) await tab.shows('#count', '2')
    await eventually(() => site.streams.size).toBe(1)
  }, 120_000)

describe.each(WAYS)('a window that is %s', (_, script) => {
  test('keeps typed text, the caret, the scroll, its message and its refused form', async () => {
    const { site, change, open } = await serveCounter(
      (c) =>
        html`${raw(TALL)}${post(c, html`<input id="text" name="text"><i id="error">${c.form.getError('text')}</i>`)}${raw(script)}`,
      () => ({
        action(c) {
          c.flash('Look again')
          c.refuseForm({ text: 'Wrong' })
        },
      }),
    )
    const tab = await open()
    await tab.type('#text', '\n')
    await tab.shows('#error', 'Wrong')
    await tab.idle()
    await tab.type('#text', 'draft')
    await tab.page.keyboard.press('ArrowLeft')
    const look = () =>
      tab.read(
        `[text.value, text.selectionStart, document.activeElement.id, scrollY, error.textContent, document.querySelector('.portlet-message')?.textContent]`,
      )
    const before = await look()
    await change()
    await tab.shows('#count', '1')
    expect([await look(), before.at(-1), pageLoads(site)]).toEqual([before, 'Look again', 1])
  })

  test('waits while its new markup has no place for typed text', async () => {
    const { site, change, open } = await serveCounter(
      (c, count) => html`${!count && post(c, '<input id="text" name="text">')}${raw(script)}`,
    )
    const tab = await open()
    await tab.type('#text', 'x')
    await change()
    await eventually(() => countOf(site, 'refresh')).toBe(1)
    await sleep(700)
    expect([await tab.property('#text', 'value'), countOf(site, 'refresh')]).toEqual(['x', 1])
    await tab.page.keyboard.press('Backspace')
    await tab.shows('#count', '1')
  })
})

test('a page that needs a load gets it only when nothing is unsaved', async () => {
  const { site, change, open } = await serveCounter(
    (c) => post(c, '<input id="text" name="text">'),
    undefined,
    hostHooks,
  )
  const tab = await open()
  await tab.type('#text', 'x')
  await tab.read(`document.cookie = 'login=ann; path=/'`)
  await change()
  await eventually(() => countOf(site, 'refresh')).toBe(1)
  await sleep(700)
  expect([pageLoads(site), await tab.text('.portlet-message')]).toEqual([1, expect.stringContaining('out of date')])
  await tab.loading(() => tab.page.keyboard.press('Backspace'))
  await tab.shows('#count', '1')
})

test('a failed render leaves the window as it was, until one succeeds', async () => {
  let failures = 1
  const { change, open } = await serveCounter(
    (_, count) => count && failures-- > 0 && Promise.reject(new Error('planned')),
  )
  const tab = await open()
  await tab.read(
    `window.seen = []; addEventListener('portlet:updated', () => seen.push(document.querySelector('#count')?.textContent))`,
  )
  await change()
  await eventually(() => tab.look('seen')).toEqual(['1'])
})

describe('a client is told', () => {
  test('by its $data', async () => {
    const client =
      'export default ({ element, $data }) => { window.runs = (window.runs ?? 0) + 1; $data.subscribe((n) => { element.textContent = n }) }'
    const host = (app: Hono) => app.get('/client.js', () => javaScript(client))
    const { change, open } = await serveCounter(undefined, (read) => ({ client: '/client.js', data: read }), { host })
    const tab = await open()
    await tab.until('window.runs')
    await change()
    await tab.shows('.portlet-body', '1')
    expect(await tab.read('runs')).toBe(1)
  })

  test('by its state listener', async () => {
    const { change, open } = await serveCounter()
    const tab = await open()
    await tab.own('a')
    await change()
    await eventually(() => tab.look('heard.length')).toBe(2)
    expect(await tab.text('#count')).toBe('0')
  })

  test('in an app, until its hub is destroyed', async () => {
    const contents = `import { connect } from 'portlet-hub'
      window.hub = await connect('/portal/page')
      const a = await hub.register('a')
      a.addEventListener('portlet.onStateChange', (type, state, data) => { document.title = data.content })`
    const code = await bundle({ stdin: { contents, resolveDir: import.meta.dirname } })
    const host = (app: Hono) =>
      app
        .get('/app', (c) => c.html('<!doctype html><script type="module" src="/app.js"></script>'))
        .get('/app.js', () => javaScript(code))
    const { site, change, open } = await serveCounter(
      undefined,
      (read) => ({ renderData: true, resource: () => new Response(`n${read()}`) }),
      { host },
    )
    const tab = await open(`${site.origin}/app`)
    await change()
    await eventually(() => tab.look('document.title')).toBe('n1')
    await tab.read('hub.destroy()')
    await eventually(() => site.streams.size).toBe(0)
  })
})
