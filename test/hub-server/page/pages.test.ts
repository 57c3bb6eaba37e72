import { Window } from 'happy-dom'
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, type PageDefinition, type PortalOptions, type Template } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { pager, showing } from '../../support/sample-portlets.js'
import { createGate } from '../../support/tab.js'

const text = showing((c) => html`<p>${c.namespace}</p>`)

function serve(page: Partial<PageDefinition>, { pages = [], ...options }: Partial<PortalOptions> = {}) {
  const errors: unknown[] = []
  const portal = createPortal({
    limits: { slowWindowMs: 10_000 },
    onError: (error) => errors.push(error),
    ...options,
    pages: [{ path: '/page', title: 'Page', windows: { a: text }, ...page }, ...pages],
  })
  const app = new Hono().route('/portal', portal.app)
  const request = async (path = '/portal/page', headers: Record<string, string> = {}) => app.request(path, { headers })
  async function load(...args: Parameters<typeof request>) {
    const source = await (await request(...args)).text()
    const settings = {
      disableCSSFileLoading: true,
      disableJavaScriptFileLoading: true,
      handleDisabledFileLoadingAsSuccess: true,
    }
    const document = new new Window({ settings }).DOMParser().parseFromString(source, 'text/html')
    /** The text, or one attribute, of each match. */
    const find = (selector: string, attribute?: string) =>
      [...document.querySelectorAll(selector)].map((each) =>
        attribute ? each.getAttribute(attribute) : each.textContent,
      )
    return {
      source,
      find,
      windowsIn: (selector: string) => find(`${selector} [data-portlet-window]`, 'data-portlet-window'),
    }
  }
  return { request, load, errors }
}

describe('navigation', () => {
  const pages = [
    { path: '/', title: 'Home', windows: {} },
    { path: '/über uns', title: { en: 'About', de: 'Über uns' }, windows: {} },
    { path: '/hidden', hidden: true, windows: {} },
    { path: '/orders/:id', windows: {} },
    { path: '/admin', title: 'Admin', roles: ['admin'], windows: {} },
  ]

  it('links to the pages that the user may open, and marks the present one', async () => {
    const { load } = serve(
      {},
      { pages, user: (c) => (c.req.header('x-admin') ? { id: 'admin', roles: ['admin'] } : undefined) },
    )
    const { find } = await load('/portal/page?a.x=1')
    expect(find('nav a', 'href')).toEqual(['/portal/page', '/portal', '/portal/%C3%BCber%20uns'])
    expect(find('nav [aria-current=page]')).toEqual(['Page'])
    expect((await load('/portal/page', { 'x-admin': '1' })).find('nav a')).toEqual(['Page', 'Home', 'About', 'Admin'])
  })

  it('is left out when there is one page', async () => {
    expect((await serve({}).load()).find('header, nav')).toEqual([])
  })

  it('follows the locale, as do the theme’s texts and the direction', async () => {
    const { load } = serve(
      {},
      { pages, locales: ['en', 'de', 'ar'], messages: { de: { 'state.maximized': 'Maximieren' } } },
    )
    const german = await load('/portal/page', { 'accept-language': 'de' })
    expect(german.find('nav a')).toContain('Über uns')
    expect(german.find('.portlet-controls a')).toEqual(['Minimize', 'Restore', 'Maximieren'])
    expect((await load('/portal/page', { 'accept-language': 'ar' })).source).toContain('<html lang="ar" dir="rtl">')
  })
})

describe('windows', () => {
  it('stand in the layout’s rows and columns, followed by those that it leaves out', async () => {
    const windows = { e: text, a: text, b: text, c: text, d: text }
    const { find, windowsIn } = await serve({
      windows,
      layout: ['a', [{ windows: ['b'], width: 2 }, ['c', 'd']]],
    }).load()
    expect([1, 2, 3].map((row) => windowsIn(`.portal-row:nth-child(${row})`))).toEqual([['a'], ['b', 'c', 'd'], ['e']])
    expect(find('.portal-column', 'data-width')).toEqual(['1', '2', '1', '1'])
  })

  it('of one portlet each have their own state and title', async () => {
    const portlet = pager()
    const { find } = await serve({ windows: { a: portlet, b: { portlet, title: 'Second' } } }).load(
      '/portal/page?b.page=3',
    )
    expect([find('.portlet-title'), find('.portlet-body p')]).toEqual([
      ['Pager', 'Second'],
      ['1', '3'],
    ])
  })

  it('and their layout can be chosen for each request, from path parameters', async () => {
    const order = showing((c) => html`<a href="${c.renderUrl()}">${c.pathParameters.id}</a>`)
    const { load } = serve({
      path: '/orders/:id',
      windows: async ({ pathParameters }) => (pathParameters.id === 'new' ? { a: text } : { a: text, order }),
      layout: async ({ pathParameters }) => (pathParameters.id === 'new' ? [] : [['order', 'a']]),
    })
    expect((await load('/portal/orders/new')).windowsIn('main')).toEqual(['a'])
    const { find, windowsIn } = await load('/portal/orders/a%2Fb%20%C3%A9')
    expect(windowsIn('main')).toEqual(['order', 'a'])
    expect(find('.portlet-body a')).toEqual(['a/b é'])
    expect(find('.portlet-body a', 'href')[0]).toMatch(/^\/portal\/orders\/a%2Fb%20%C3%A9\?/)
  })

  it('offer the modes that the user may use and the head allows, and every window state', async () => {
    const a = showing(() => '', { modes: ['edit', 'help', 'config'], windowStates: ['half_page'] })
    const b = { ...a, head: (c) => c.setNextModes(['view', 'help']) } satisfies typeof a
    const { find } = await serve({ windows: { a, b } }).load()
    const offered = (id: string) => find(`[data-portlet-window=${id}] .portlet-controls a:not([hidden])`)
    expect(offered('a')).toEqual(['Edit', 'Help', 'Half page', 'Minimize', 'Maximize'])
    expect(offered('b')).toEqual(['Help', 'Half page', 'Minimize', 'Maximize'])
  })

  it('are not rendered when minimized, and stay in the page while another is maximized', async () => {
    const { find } = await serve({ windows: { a: text, b: text, c: text } }).load(
      '/portal/page?a:state=minimized&b:state=maximized',
    )
    expect(find('.portlet-body')).toEqual(['', 'b', 'c'])
  })

  it('in print mode stand alone, without theme or template', async () => {
    const template: Template = (page) =>
      html`<html><head>${page.head}</head><body><nav></nav>${page.layout}</body></html>`
    const { find } = await serve({ windows: { a: text, b: { ...text, modes: ['print'] } }, template }).load(
      '/portal/page?b:mode=print',
    )
    expect([find('.portlet-body'), find('nav, .portlet-bar')]).toEqual([['b'], []])
  })
})

describe('a template', () => {
  const named =
    (name: string): Template =>
    async (page) =>
      html`<html><head>${page.head}</head><body><h1>${name} ${page.title} ${page.windows.join()}</h1>
      <aside>${page.window('b')}${page.window('secret')}</aside><main>${page.window('a')}</main></body></html>`
  const windows = { a: text, b: text, secret: { portlet: text, roles: ['admin'] } }

  it('places the head and each window that the user may see, and gets a doctype', async () => {
    const { source, find, windowsIn } = await serve({ windows }, { template: named('Site') }).load()
    expect(source).toMatch(/^<!doctype html><html>/)
    expect([find('h1'), windowsIn('aside'), windowsIn('main')]).toEqual([['Site Page a,b'], ['b'], ['a']])
    expect(source).not.toContain('secret')
  })

  it('of a page goes before the portal’s', async () => {
    const { find } = await serve({ windows, template: named('Own') }, { template: named('Site') }).load()
    expect(find('h1')).toEqual(['Own Page a,b'])
  })

  it('that forgets the head is reported by name', async () => {
    const { request, errors } = serve({ template: (page) => html`<html><body>${page.layout}</body></html>` })
    expect((await request()).status).toBe(500)
    expect(String(errors)).toMatch(/"\/page".*page\.head/)
  })
})

describe('the head', () => {
  it('has the hub before any script of a portlet, and the site’s styles after the theme’s', async () => {
    const a = showing(() => html`<script src="/body.js"></script>`, {
      dependencies: [{ name: 'library', markup: html`<script src="/library.js"></script>` }],
      head: () => html`<script src="/head.js"></script>`,
    })
    const { find } = await serve({ windows: { a } }, { stylesheets: ['/site.css'] }).load()
    expect(find('script[src]', 'src')).toEqual([
      expect.stringMatching(/portlet-hub\.\w+\.js$/),
      '/library.js',
      '/head.js',
      '/body.js',
    ])
    expect(find('script[async], script[defer]')).toEqual([])
    expect(find('link', 'href')).toEqual([expect.stringMatching(/portlet-hub\.\w+\.css$/), '/site.css'])
  })

  it.each([
    ['script[src]', 'src', 'text/javascript'],
    ['link', 'href', 'text/css'],
  ])('names a %s that browsers may keep for a year', async (selector, attribute, type) => {
    const { load, request } = serve({})
    const { headers } = await request((await load()).find(selector, attribute)[0]!)
    expect(headers.get('content-type')).toContain(type)
    expect(headers.get('cache-control')).toMatch(/max-age=31536000.*immutable/)
  })

  it('keeps text as text in titles, labels, render data and the embedded state', async () => {
    const markup = `</title></script><!--"'><img src=x>$&`
    const a = showing(() => '', {
      head: (c) => c.setTitle(markup),
      renderData: true,
      resource: () => new Response(markup),
      publicParameters: { p: '</script><img>' },
    })
    const { load } = serve({ title: markup, windows: { a, b: { portlet: text, title: markup } } }, { title: markup })
    const { source, find } = await load(`/portal/page?a.q=${encodeURIComponent(markup)}`)
    expect(source).not.toContain('<img')
    expect(find('h1, h2, .portal-name')).toEqual(Array(4).fill(markup))
    expect(find('section', 'aria-label')).toEqual([markup, markup])
    expect(JSON.parse(find('[data-render-data]', 'data-render-data')[0]!).content).toBe(markup)
    expect(new URLSearchParams(JSON.parse(find('#portlet-hub-page')[0]!).state).get('a.q')).toBe(markup)
  })
})

describe('slow windows', () => {
  async function start(windows: PageDefinition['windows']) {
    const response = await serve({ windows }, { limits: { slowWindowMs: 1 } }).request()
    const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
    return { reader, next: async () => (await reader.read()).value }
  }

  it('follow in the same response, each as soon as it is ready', async () => {
    const [first, second] = [createGate(), createGate()]
    const { next } = await start({ first: pager(first.pass), second: pager(second.pass), quick: text })
    const opening = await next()
    expect(opening).toContain('<p>quick</p>')
    expect(opening).not.toMatch(/first-page|second-page|<\/body>/)
    second.open()
    expect(await next()).toContain('second-page')
    first.open()
    expect(await next()).toContain('first-page')
    expect(await next()).toMatch(/<\/body><\/html>$/)
  })

  it('show an error of their own when they fail late', async () => {
    const gate = createGate()
    const { next } = await start({ slow: pager(() => gate.pass().then(() => Promise.reject(new Error('secret')))) })
    await next()
    gate.open()
    const late = await next()
    expect(late).toContain('portlet-error')
    expect(late).not.toContain('secret')
  })

  it('are told to stop when the browser leaves', async () => {
    let signal!: AbortSignal
    const slow = showing((c) => {
      signal = c.signal
      return new Promise((resolve) => signal.addEventListener('abort', () => resolve('')))
    })
    const { reader } = await start({ slow })
    await reader.cancel()
    await expect.poll(() => signal.aborted).toBe(true)
  })
})
