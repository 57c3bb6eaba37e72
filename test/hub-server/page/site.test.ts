import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet, type PortalOptions } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, test } from 'vitest'
import { hostHooks } from '../../support/visitor.js'

const named = (name: string, more = {}) => definePortlet({ name, render: () => `${name} body`, ...more })
const [main, account, news] = [named('main'), named('account'), named('news')]
const windows = { main }
const HTML = { headers: { accept: 'text/html' } }
const partOf = (page: string, tag: string) => new RegExp(`<${tag}\\b.*</${tag}>`, 's').exec(page)?.[0] ?? ''

describe('windows that every page has', () => {
  const options: PortalOptions = {
    pages: [
      { path: '/', windows, layout: [['news', 'main']] },
      { path: '/own', windows: () => ({ account: named('own') }) },
    ],
    windows: { account, news },
    header: ['account'],
  }

  test('stand in the header without a title bar, or in the layout', async () => {
    const page = await openPage(options)
    expect(partOf(page.html, 'header')).toContain('account body')
    expect(partOf(page.html, 'header')).not.toContain('portlet-bar')
    expect(partOf(page.html, 'main').match(/\w+ body/g)).toEqual(['news body', 'main body'])
  })

  test("give way to a page's own, and follow a deployment", async () => {
    const page = await openPage(options, { path: '/own' })
    expect(page.html.match(/\w+ body/g)).toEqual(['own body', 'news body'])
    await page.portal.deploy({ portlets: [{ ...news, render: () => 'newer body' }] })
    await page.goto('/own')
    expect(page.text('news')).toBe('newer body')
  })

  test('are checked', () =>
    expect(() => createPortal({ pages: [], windows: { 'a-b': 'nobody' } })).toThrow(
      /must be a JavaScript identifier.*no portlet is named "nobody"/s,
    ))
})

describe('child pages', () => {
  const pages = [
    { path: '/', title: 'Home', windows },
    { id: 'staff', path: '/staff', title: 'Staff', roles: ['staff'], windows },
    { id: 'pay', path: '/staff/pay', title: 'Pay', parent: 'staff', windows },
    { path: '/staff/pay/tax', title: 'Tax', parent: 'pay', windows },
    { path: '/staff/pay/:month', parent: 'pay', windows },
  ]
  const menus = (page: string) =>
    [...page.matchAll(/<nav .*?<\/nav>/g)].map(([nav]) =>
      [...nav.matchAll(/(?:current="(\w+)")?>(\w+)<\/a/g)].map(([, mark, title]) => [title, mark].join(' ').trim()),
    )
  const user = { id: 'ann', roles: ['staff'] }

  test('have a row of the navigation for each level', async () => {
    const page = await openPage({ pages }, { user })
    expect(menus(page.html)).toEqual([['Home page', 'Staff']])
    for (const title of ['Staff', 'Pay', 'Tax']) await page.click(title)
    expect(menus(page.html)).toEqual([['Home', 'Staff true'], ['Pay true'], ['Tax page']])
    await page.goto('/staff/pay/may')
    expect(menus(page.html)).toEqual([['Home', 'Staff true'], ['Pay true'], ['Tax']])
  })

  test("are guarded by their parents' roles", async () => {
    const page = await openPage({ pages }, { path: '/staff/pay/tax', user: { id: 'bob', roles: [] } })
    expect([page.status, (await page.fetch('/staff/pay?hub-do=connect')).status]).toEqual([403, 403])
  })

  test('need a parent that exists, and stays', async () => {
    expect(() => createPortal({ pages: pages.slice(2) })).toThrow('none has the id "staff"')
    expect(() => createPortal({ pages: [{ path: '/', parent: '/', windows }] })).toThrow('is above itself')
    await expect(createPortal({ pages }).undeploy({ pages: ['staff'] })).rejects.toThrow('none has the id "staff"')
  })
})

test('scripts follow the hub, in order and with the nonce', async () => {
  const scripts = ['/a.js?"', { src: '/b.js', type: 'module' as const }]
  const page = await openPage({ pages: [{ path: '/', windows }], scripts, nonce: () => 'N' })
  expect(page.html.match(/<script src[^>]*>/g)).toEqual([
    expect.stringContaining('/_hub/portlet-hub'),
    '<script src="/a.js?&quot;" nonce="N">',
    '<script src="/b.js" type="module" nonce="N">',
  ])
})

test('a pop-up is an open dialog without JavaScript, with a way out', async () => {
  const popping = named('pop', { windowStates: ['pop_up'] })
  const page = await openPage(
    { pages: [{ path: '/', windows: { pop: { portlet: popping, titleBar: false } } }] },
    { path: '/?pop:state=pop_up' },
  )
  expect(page.element().closest('dialog[open]')?.getAttribute('aria-label')).toBe('pop')
  await page.click('Close')
  expect(page.html).not.toContain('<dialog')
})

describe('the error page', () => {
  function serve(options: Partial<PortalOptions> = {}, mount = '/at') {
    const portal = createPortal({
      title: 'Site',
      pages: [
        { path: '/', title: 'Home', windows },
        { path: '/staff', title: 'Staff', roles: ['staff'], windows },
      ],
      stylesheets: ['/site.css'],
      locales: ['en', 'de'],
      messages: { de: { 'error.notFound': 'Nicht gefunden', 'error.forbidden': 'Kein Zugang' } },
      ...hostHooks,
      onError() {},
      ...options,
    })
    const app = new Hono().route(mount, portal.app).notFound(portal.notFound)
    return async (url: string, headers = {}) => {
      const response = await app.request(url, { headers: { ...HTML.headers, ...headers } })
      return `${response.status} ${response.headers.get('cache-control')} ${await response.text()}`
    }
  }

  test('has the theme, the language and the cause', async () => {
    const page = await serve()('/at/staff', { cookie: 'login=bob', 'accept-language': 'de' })
    expect(page).toMatch(
      /^403 no-store <!doctype html><html lang="de".*\/at\/_hub\/portlet-hub.*site\.css.*Site.*<h1[^>]*>Kein Zugang.*You lack the role.*href="\/at"/s,
    )
  })

  test("answers for the host's notFound, below the mount and outside it", async () => {
    const get = serve()
    expect(await get('/elsewhere')).toMatch(/^404 .*<style>.*Page not found/s)
    const page = await get('/at/nothing', { cookie: 'login=ann+staff', 'accept-language': 'de' })
    expect(page).toMatch(/^404 .*href="\/at\/staff".*Nicht gefunden/s)
    expect(await get('/elsewhere')).toContain('/at/_hub/portlet-hub')
    expect(await get('/api/x', { accept: 'application/json' })).toBe('404 no-store Not found')
  })

  test("never links to another tenant's pages", async () => {
    const get = serve({}, '/t/:tenant')
    expect(await get('/t/one/nothing')).toContain('href="/t/one"')
    expect(await get('/elsewhere')).not.toContain('/t/one')
  })

  test("uses the portal's template, or the theme if that fails", async () => {
    const template = (page: any) =>
      html`<html><head>${page.head}</head><body id="own">${page.errorStatus}</body></html>`
    expect(await serve({ template })('/at/nothing')).toMatch(/id="own"><div class="portal-error">.*404<\/body>/)
    expect(await serve({ template: (page) => page.pathParameters.id!.trim() })('/at/nothing')).toContain(
      'class="portal"',
    )
  })

  test("doesn't ask a hook again that has failed", async () => {
    let calls = 0
    const page = await serve({ user: () => Promise.reject(new Error(`Secret ${calls++}`)) })('/at')
    expect([calls, /^500 .*class="portal"/s.test(page), page.includes('Secret')]).toEqual([1, true, false])
  })
})
