import { build } from 'esbuild'
import { Hono } from 'hono'
import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { beforeAll, describe, expect, it } from 'vitest'
import { root } from '../../../scripts/assets.js'
import { chooseFile, notes, pager, stepper, uploader } from '../../support/sample-portlets.js'
import { createGate, eventually, type SiteOptions, serveForTest, serveSite, useBrowser } from '../../support/tab.js'

const { open, openTab } = useBrowser()

let bundle: string
beforeAll(async () => {
  const contents = `import * as hub from './hub-client/index.ts'
    import * as dom from './hub-client/dom/index.ts'
    Object.assign(window, hub, dom)`
  bundle = (await build({ stdin: { contents, resolveDir: root }, bundle: true, write: false })).outputFiles[0]!.text
})

const withApp = (app: Hono) =>
  app
    .get('/app.js', (c) => c.body(bundle, 200, { 'content-type': 'text/javascript' }))
    .get('/app', (c) =>
      c.html('<!doctype html><div id="one"></div><div id="two"></div><script src="/app.js"></script>'),
    )

/** Opens an app that has `connect` and `enhance`, and the connected `hub`. */
async function openApp(windows: Parameters<typeof serveSite>[0], connectOptions = '{}', options: SiteOptions = {}) {
  const site = await serveSite(windows, { ...options, host: withApp })
  const tab = await openTab(`${site.origin}/app`)
  await tab.read(`connect('/portal/page', ${connectOptions}).then((hub) => { window.hub = hub })`)
  return { site, tab }
}

it('portlet-hub/dom can be imported where there is no DOM', async () => {
  const { enhance } = await import('portlet-hub/dom')
  expect(() => enhance(undefined as never)).toThrow(/Expected a hub/)
})

describe('a mounted window', () => {
  it('has no title bar, has working links and forms, and leaves the address alone', async () => {
    const { tab, site } = await openApp({ a: pager(), b: notes(), c: pager() })
    await tab.read(`enhance(hub).mount('a', one); enhance(hub).mount('b', two); true`)
    await tab.idle()
    await tab.click('#a-to2')
    await tab.type('#b-text', 'note\n')
    await tab.shows('#one #a-page', '2')
    await tab.shows('#two #b-saved', 'note')
    await tab.read(`hub.register('c').then((c) => c.updateState((state) => state.setValue('page', '3')))`)

    expect(
      await tab.read(`[location.pathname + location.search, document.querySelectorAll('.portlet-bar').length]`),
    ).toEqual(['/app', 0])
    expect(site.requests).toEqual(['connect', 'refresh', 'refresh', 'refresh', 'action'])
  })

  it('is there once, and has run its script once, after mount, unmount and mount', async () => {
    const { tab } = await openApp({ a: stepper(() => html`<script>window.runs = (window.runs ?? 0) + 1</script>`) })
    await tab.read(`enhance(hub).mount('a', one)(); window.unmount = enhance(hub).mount('a', one); true`)
    await tab.idle()
    expect(await tab.read(`[one.querySelectorAll('#step').length, runs]`)).toEqual([1, 1])
    await tab.read('unmount()')
    expect(await tab.read('one.innerHTML')).toBe('')
    expect(tab.errors).toEqual([])
  })

  it('has its draft again when it is mounted again', async () => {
    const { tab } = await openApp({ a: notes() })
    await tab.read(`window.unmount = enhance(hub).mount('a', one); true`)
    await tab.idle()
    await tab.type('#a-text', 'pear')
    await tab.read(`unmount(); enhance(hub).mount('a', two); true`)
    await eventually(() => tab.property('#two #a-text', 'value')).toBe('pear')
  })

  it('loads its dependencies once, however often the app connects', async () => {
    const dependencies = [{ name: 'chart', markup: html`<script>window.loads = (window.loads ?? 0) + 1</script>` }]
    const { tab } = await openApp({ a: stepper(() => '', { dependencies }) })
    await tab.read(`window.unmount = enhance(hub).mount('a', one); true`)
    await tab.shows('#one #step', '0')
    await tab.read(`unmount(); hub.destroy(); connect('/portal/page').then((hub) => { enhance(hub).mount('a', two) })`)
    await tab.shows('#two #step', '0')
    expect(await tab.read('loads')).toBe(1)
  })

  it('gets its markup although the app listens to its state, and can bring a classic client', async () => {
    const { tab } = await openApp({
      a: stepper(() => html`<script>portlet.register('a').then(() => { window.registered = true })</script>`),
    })
    await tab.read(
      `enhance(hub).mount('a', one); hub.register('a').then((a) => a.addEventListener('portlet.onStateChange', () => {}))`,
    )
    await tab.until('window.registered')
  })

  it('says so when its first request fails', async () => {
    const { tab, site } = await openApp({ a: pager() })
    await site.close()
    await tab.read(`enhance(hub).mount('a', one); true`)
    await eventually(() => tab.text('#one [role=alert]')).toContain("That didn't work")
    expect(tab.errors).toEqual([])
  })

  it.each([
    [`mount('x', one)`, /no window "x": use one of a/],
    [`mount('a', null)`, /Expected an element/],
    [`mount('a', one.attachShadow({ mode: 'open' }).appendChild(two))`, /shadow tree/],
    [`mount('a', one); mount('a', two)`, /unmount it first/],
  ])('refuses %s', async (call, message) => {
    const { tab } = await openApp({ a: pager() })
    await expect(tab.read(`const { mount } = enhance(hub); ${call}`)).rejects.toThrow(message)
  })
})

it('the app’s router owns the history', async () => {
  const router = `window.router = {
    entries: ['/shop?tab=1&a.page=2'],
    url: () => router.entries.at(-1),
    navigate(url, { replace }) { router.entries.splice(router.entries.length - replace, 1, url); router.listener?.() },
    subscribe(listener) { router.listener = listener; return () => {} },
  }`
  const { tab } = await openApp({ a: pager() }, `{ history: ${router} }`)
  await tab.read(`enhance(hub).mount('a', one); true`)
  await tab.shows('#a-page', '2')
  await tab.click('#a-to3')
  await tab.shows('#a-page', '3')
  expect(await tab.read('[router.entries.length, router.url(), location.search]')).toEqual([
    2,
    '/shop?a.page=3&tab=1',
    '',
  ])
  await tab.read('router.entries.pop(); router.listener()')
  await tab.shows('#a-page', '2')
})

it('an app on another origin uses links, forms and uploads with a bearer token', async () => {
  const app = await serveForTest(withApp(new Hono()))
  const origin = app.origin.replace('127.0.0.1', 'localhost')
  const site = await serveSite(
    { a: pager(), b: notes(), c: uploader() },
    {
      allowedOrigins: [origin],
      page: { roles: ['member'] },
      user: (c) => (c.req.header('authorization') === 'Bearer t' ? { id: 'member', roles: ['member'] } : undefined),
    },
  )
  const tab = await openTab(`${origin}/app`)
  await tab.read(`connect('${site.url}', { headers: async () => ({ authorization: 'Bearer t' }) }).then((hub) => {
    for (const id of hub.windows) enhance(hub).mount(id, one)
  })`)
  await tab.idle()
  await tab.click('#a-to2')
  await tab.type('#b-text', 'note\n')
  await tab.read(chooseFile('a.txt', 3))
  await tab.click('#send')
  await eventually(() => Promise.all(['#a-page', '#b-saved', '#received'].map(tab.text))).toEqual([
    '2',
    'note',
    'a.txt 3',
  ])
  expect(await tab.read('location.href')).toBe(`${origin}/app`)
})

describe('on a portal page, a second copy of the package', () => {
  async function openWithCopy(a = pager()) {
    const opened = await open({ a }, { host: withApp })
    await opened.tab.page.addScriptTag({ url: '/app.js' })
    return opened
  }

  it('enhances nothing twice', async () => {
    const { tab, site } = await openWithCopy()
    await tab.read('enhance(createHub()); true')
    await tab.click('#a-to2')
    await tab.shows('#a-page', '2')
    expect(site.requests).toEqual(['page', 'refresh'])
  })

  it.each(['createHub().destroy()', 'enhance(createHub()).stop()'])(
    'drops a refresh that is under way, and leaves links to the browser, after %s',
    async (stop) => {
      const gate = createGate()
      const { tab, site } = await openWithCopy(pager((page) => page === '2' && gate.pass()))
      await tab.click('#a-to2')
      await gate.reached
      await tab.read(stop)
      await tab.idle()
      expect([await tab.text('#a-page'), await tab.text('.portlet-alert'), tab.errors]).toEqual(['1', '', []])
      await tab.loading(() => tab.click('#a-to3'))
      expect(site.requests).toEqual(['page', 'refresh', 'page'])
    },
  )
})

describe('two hubs in one document', () => {
  it('keep to their own windows, and a window’s script registers with its own hub', async () => {
    const a = stepper(
      (_, c) => html`<script>{
        const frame = document.currentScript.closest('.portlet')
        for (const each of [portlet.register, register]) each('${c.namespace}').then((client) => frame.parentNode.heard.push(client.$state.get().getValue('step')))
      }</script>`,
    )
    const { tab } = await openApp({ a })
    await tab.read(`connect('/portal/page?a.step=5').then((other) => {
      one.heard = []
      two.heard = []
      enhance(hub).mount('a', one)
      enhance(other).mount('a', two)
    })`)
    await tab.shows('#two #step', '5')
    await tab.click('#two #next')
    await tab.shows('#two #step', '6')
    await tab.click('#one #next')
    await tab.shows('#one #step', '1')
    await eventually(() => tab.read('[one.heard.map(String), two.heard]')).toEqual([
      ['undefined', 'undefined', '1', '1'],
      ['5', '5', '6', '6'],
    ])
  })

  it('tell when their versions differ', async () => {
    const { tab } = await openApp({ a: pager() })
    await tab.read(`hub[Symbol.for('portlet-hub')].version = '9.0.0'`)
    await expect(tab.read('enhance(hub)')).rejects.toThrow(/portlet-hub 9\.0\.0 and \d/)
  })
})

it('an app keeps its title and its document, whatever a window needs', async () => {
  const a = stepper((step) => html`<b><script>const shown = ${step}; window.last = shown</script>`, {
    update: 'reload',
    head: (c) => c.setPageTitle('Order'),
  })
  const { tab } = await openApp({ a })
  await tab.read(`document.title = 'App'; enhance(hub).mount('a', one); true`)
  await tab.until('window.last === 0')
  await tab.click('#next')
  await tab.until('window.last === 1')
  expect([await tab.read('document.title'), await tab.text('#step'), tab.errors]).toEqual(['App', '1', []])
})

describe('an app with several pages', () => {
  const CLIENT = `export default ({ element, $data, signal }) => {
    $data.subscribe((id) => (element.dataset.id = id))
    signal.addEventListener('abort', () => (window.ends = (window.ends ?? 0) + 1))
  }`
  const deleted: string[] = []
  const item = definePortlet({
    name: 'item',
    client: `data:text/javascript,${encodeURIComponent(CLIENT)}`,
    data: (c) => c.pathParameters.id,
    render: (
      c,
    ) => html`<a id="next" href="${c.pageUrl('item', { pathParameters: { id: 2 } })}">Next</a><a id="staff" href="${c.pageUrl('/staff')}">Staff</a>
      <form method="post" action="${c.actionUrl()}"><input id="note" name="note"><button id="delete">Delete</button></form>`,
    action(c) {
      deleted.push(`${c.pathParameters.id}`)
      c.flash('Deleted')
      c.redirect(c.pageUrl('/page'))
    },
  })
  const pages = [
    { id: 'item', path: '/items/:id', windows: { item } },
    { path: '/staff', roles: ['staff'], windows: { item } },
  ]
  const ROUTER = `{ onNavigate(url, reason) { (window.seen ??= []).push(reason + ' ' + url.pathname); if (reason !== 'login') hub.moveTo(url).catch(({ code }) => seen.push(code)) } }`

  it('moves its hub, and takes links, redirects and logins into its router', async () => {
    const { tab } = await openApp({ a: pager() }, ROUTER, { pages, authenticate: '/page' })
    await tab.read(
      `enhance(hub).mount('a', one); hub.moveTo('/portal/items/1').then(() => { window.unmount = enhance(hub).mount('item', two) })`,
    )
    await tab.until(`document.querySelector('[data-id="1"]') && !one.textContent`)
    await tab.type('#note', 'about one')
    await tab.click('#next')
    await tab.until(`document.querySelector('[data-id="2"]')`)
    expect(await tab.read('[hub.windows, note.value, ends]')).toEqual([['item'], '', 1])
    await tab.click('#staff')
    await eventually(() => tab.read('seen.length')).toBe(4)
    await tab.click('#delete')
    await tab.shows('#one .portlet-message', 'Deleted')
    expect(await tab.read('[seen, location.pathname, two.textContent]')).toEqual([
      ['link /portal/items/2', 'link /portal/staff', 'login /portal/page', 'login', 'redirect /portal/page'],
      '/app',
      '',
    ])
    await tab.read(`hub.moveTo('/portal/items/1')`)
    await eventually(() => tab.property('#note', 'value')).toBe('about one')
    await tab.until(`document.querySelector('[data-id="1"]')`)
    expect([await tab.read('unmount(), ends'), deleted, tab.errors]).toEqual([3, ['2'], []])
  })

  it('ends at the address that it asked for last', async () => {
    const { tab } = await openApp({ a: pager() }, '{}', { pages })
    await tab.read(`Promise.all([hub.moveTo('/portal/items/1'), hub.moveTo('/portal/page?a.page=3')])`)
    expect(await tab.read(`hub.register('a').then(({ $state }) => $state.get().getValue('page'))`)).toBe('3')
  })
})
