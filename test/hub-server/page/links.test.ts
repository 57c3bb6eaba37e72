import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet, type PortalOptions } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, test } from 'vitest'
import { hostHooks } from '../../support/visitor.js'

/** A portal at /at, whose pages all have one window that runs `script` in each phase. */
async function open(path: string, script: (c: any) => unknown, options: Partial<PortalOptions> = {}) {
  const results: Record<string, unknown> = {}
  const note = (c: any) => void Object.assign(results, { [c.phase]: script(c) })
  const w = definePortlet({
    name: 'w',
    publicParameters: { tab: 'view' },
    head: note,
    events: { done: note },
    resource: (c) => new Response(note(c) ?? null),
    render: (c) => html`${note(c)}
      <a href="${c.pageUrl('item', { pathParameters: { id: 7 }, back: true })}">Item</a>
      <a href="${c.pageUrl('item', { pathParameters: { id: 8 } })}">Other</a>
      <a href="${c.pageUrl('/edit', { back: true })}">Edit it</a>
      <a href="${c.pageUrl('secret', { back: true })}">Secret</a>
      <a href="${c.backUrl('list')}">Back</a>
      <a href="${c.renderUrl({ parameters: { n: 2 } })}">Two</a>
      <form method="post" action="${c.actionUrl()}">${['Stay', 'Return', 'Create', 'In'].map((name) => html`<button name="do" value="${name}">${name}</button>`)}</form>`,
    async action(c) {
      note(c)
      c.publish('done')
      const wish = c.parameters.getValue('do')
      if (wish === 'Return') c.redirect(c.backUrl('list'))
      if (wish === 'Create') c.redirect(c.pageUrl('item', { pathParameters: { id: 9 } }))
      if (wish === 'In') await c.login('ann+staff', 'secret')
    },
  })
  const pages = [
    { id: 'list', path: '/' },
    { id: 'item', path: '/items/:id' },
    { path: '/edit' },
    { id: 'secret', path: '/secret', roles: ['staff'] },
    { id: 'login', path: '/login' },
  ].map((page) => ({ ...page, windows: { w } }))
  const portal = createPortal({ pages, ...hostHooks, authenticate: 'login', onError() {}, ...options })
  const page = await openPage(new Hono().route('/at', portal.app), { path })
  return Object.assign(page, {
    results,
    address: () => decodeURIComponent(page.url.replace(/&?hub-(follow|window)=[^&]*/g, '')),
  })
}

const noScript = () => {}

describe('pageUrl', () => {
  test('is the same in every phase', async () => {
    const options = {
      pathParameters: { id: 'a/b ü' },
      parameters: { tab: 1, x: ['y', 2], no: undefined },
      windows: { w: { page: 2 } },
      fragment: 'top',
    }
    const page = await open('/at', ({ pageUrl }) => pageUrl('item', options))
    await page.click('Stay')
    await page.fetch('/at?hub-window=w&hub-do=resource')
    const url = '/at/items/a%2Fb%20%C3%BC?*.view=1&*.x=y&*.x=2&w.page=2#top'
    expect(page.results).toEqual({ head: url, render: url, action: url, event: url, resource: url })
  })

  test.each([
    ['nowhere', {}, 'No page has the id "nowhere": use one of "list", "item", "/edit"'],
    ['item', {}, 'The path parameter "id" of page "item" is missing'],
    ['item', { pathParameters: { id: '..' } }, "can't be"],
    ['item', { pathParameters: { id: '' } }, "can't be"],
    ['list', { parameters: { n: Number.NaN } }, 'must be a string'],
  ])('throws for %s %o', async (id, options, message) => {
    const page = await open('/at', (c) => c.pageUrl(id, options))
    expect(`${page.errors[0]}`).toContain(message)
  })
})

describe('the way back', () => {
  test('outlasts links, actions and a redirect, and nests', async () => {
    const page = await open('/at?*.view=open&w.page=3', noScript)
    for (const label of ['Item', 'Two', 'Stay', 'Other', 'Edit it', 'Stay', 'Return']) await page.click(label)
    expect(page.address()).toBe('/at/items/8?*.hub-back=/?*.view=open&w.page=3')
    for (const label of ['Create', 'Back']) await page.click(label)
    expect(page.url).toBe('/at?*.view=open&w.page=3')
  })

  test.each([
    '//evil.example/x',
    'https://evil.example/',
    '/\\evil.example',
    'javascript:alert(1)',
    '/nowhere',
    '/items/..',
    '/items/%2e%2e',
    '',
    '*null',
  ])('falls back for the edited address %s', async (step) => {
    const page = await open(`/at/edit?*.hub-back=${encodeURIComponent(step)}`, (c) => c.backUrl('list'))
    expect(page.results.render).toBe('/at')
  })

  test('asks for nothing but a page', async () => {
    const step = '/items/1?hub-window=w&hub-do=resource&w.n="><\n#x'
    const page = await open(`/at?*.hub-back=${encodeURIComponent(step)}`, (c) => c.backUrl('list'))
    expect(page.results.render).toBe('/at/items/1?w.n=%22%3E%3C%0A')
  })

  test('stays short', async () => {
    const page = await open(`/at?w.n=${'ü'.repeat(1200)}`, noScript)
    for (let count = 0; count < 12; count++) await page.click(count % 2 ? 'Edit it' : 'Item')
    expect([page.status, page.url.match(/\*\.hub-back=/g)?.length]).toEqual([200, 5])
  })

  test("leads from the login page to where the visitor was going, with that page's own way back", async () => {
    const page = await open('/at?w.page=3', noScript)
    await page.click('Secret')
    expect(page.url).toMatch(/^\/at\/login\?/)
    for (const label of ['Stay', 'In']) await page.click(label)
    expect(page.address()).toBe('/at/secret?*.hub-back=/?w.page=3')
  })

  test("isn't taken by a login on another page", async () => {
    const page = await open('/at', noScript)
    for (const label of ['Item', 'In']) await page.click(label)
    expect(page.url).toMatch(/^\/at\/items\/7/)
  })

  test.each([
    ['nowhere', 'none has the id "nowhere"'],
    ['secret', 'is the login page, so it can have neither'],
  ])('needs a login page that works, not %s', (authenticate, message) =>
    expect(open('/at', noScript, { authenticate })).rejects.toThrow(message),
  )
})

test('sticky parameters follow through links, the navigation and a login, also where no window has them', async () => {
  const page = await open('/at?*.shop=7&*.view=a&*.other=1', noScript, { stickyParameters: ['shop'] })
  await page.click('Other')
  expect(page.address()).toBe('/at/items/8?*.shop=7')
  for (const label of ['/edit', 'Stay', 'Secret', 'In', 'Back']) await page.click(label)
  expect(page.address()).toBe('/at/edit?*.shop=7')
})
