import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, test, vi } from 'vitest'
import * as z from 'zod'
import { ACTION, bodyOf, RESOURCE, serveSite } from '../../support/endpoint.js'
import { hostHooks } from '../../support/visitor.js'

describe('load', () => {
  function counted() {
    const row: { name?: string } = { name: 'Old' }
    const load = vi.fn(async (c: any) => (row.name ? { ...row } : c.notFound()))
    const action = vi.fn((c: any) => Object.assign(row, { name: `${c.record.name}er` }))
    const a = {
      load,
      action,
      client: '/a.js',
      head: (c: any) => c.setPageTitle(c.record.name),
      data: (c: any) => c.record,
      render: (c: any) => c.record.name,
      resource: (c: any) => new Response(c.record.name),
    }
    return { row, load, action, opening: serveSite({ a, b: {} }) }
  }

  test('runs once for head, data and render, and anew after an action', async () => {
    const { load, opening } = counted()
    const site = await opening
    expect(await site.text('/p')).toMatch(/<title>Old<.*>Old<.*data-client-data="{&quot;name&quot;:&quot;Old&quot;}"/s)
    expect(load).toHaveBeenCalledTimes(1)
    expect(bodyOf((await site.call(ACTION)).windows[0].markup)).toBe('Older')
    expect([await site.text(RESOURCE), load.mock.calls.length]).toEqual(['Older', 4])
  })

  test('"not found" is a 404 in every phase, and no error', async () => {
    const { row, action, opening } = counted()
    const site = await opening
    delete row.name
    const page = await site.fetch('/p')
    const text = await page.text()
    expect([page.status, bodyOf(text), bodyOf(text, 'b')]).toEqual([
      404,
      expect.stringContaining('no longer does'),
      'b',
    ])
    expect([(await site.fetch(RESOURCE)).status, (await site.post(ACTION)).status]).toEqual([404, 404])
    expect((await site.call(ACTION)).error).toMatchObject({ status: 404, reason: 'notFound' })
    expect([action.mock.calls, site.errors]).toEqual([[], []])
  })

  test('a render may answer so too', async () => {
    const site = await serveSite({ a: { render: ({ notFound }) => notFound() } })
    expect((await site.fetch('/p')).status).toBe(404)
  })

  test("doesn't run where a filter refuses", async () => {
    const load = vi.fn()
    await (await serveSite({ a: { load, filters: [() => 'No'] } })).text('/p')
    expect(load).not.toHaveBeenCalled()
  })

  test('makes a public cache private if it reads the user', async () => {
    const site = await serveSite(
      { a: { cache: { seconds: 60, scope: 'public' }, load: (c) => c.user?.id, render: (c) => `${c.record}` } },
      hostHooks,
    )
    const shown = async (login: string) => bodyOf(await site.text('/p', { headers: { cookie: `login=${login}` } }))
    expect([await shown('ann'), await shown('bob')]).toEqual(['ann', 'bob'])
  })
})

test.each([
  [
    ['a;b', 'Größe "1"/\r\n.csv'],
    'text/csv; charset=utf-8',
    `attachment; filename="Gr__e _1____.csv"; filename*=UTF-8''Gr%C3%B6%C3%9Fe%20%221%22___.csv`,
  ],
  [
    [new File(['a;b'], 'x.html', { type: 'text/html' })],
    'text/html',
    `attachment; filename="x.html"; filename*=UTF-8''x.html`,
  ],
])('a download is an attachment under any name', async (args, type, disposition) => {
  const response = await (await serveSite({ a: { resource: (c: any) => c.download(...args) } })).fetch(RESOURCE)
  expect([
    await response.text(),
    response.headers.get('content-type'),
    response.headers.get('content-disposition'),
  ]).toEqual(['a;b', type, disposition])
})

test("handlers reach Hono's variables and bindings, and such a result isn't cached", async () => {
  let count = 0
  const a = definePortlet({ name: 'a', cache: { seconds: 60, scope: 'public' }, render: (c) => `${c.var.count}` })
  const b = definePortlet({
    name: 'b',
    cache: { seconds: 60, scope: 'public' },
    render: (c) => `${c.env.KEY} ${count}`,
  })
  const app = new Hono<{ Variables: { count: number } }>()
    .use((c, next) => {
      c.set('count', ++count)
      return next()
    })
    .route('/at', createPortal({ pages: [{ path: '/p', windows: { a, b } }] }).app)
  const page = await openPage(app, { env: { KEY: 'k' } })
  await page.goto('/at/p')
  expect([page.text('a'), page.text('b')]).toEqual(['2', 'k 2'])
})

describe('a mistake is reported once, with its fix', () => {
  async function warningsOf(render: (c: any) => unknown, more = {}) {
    const logger = { ...console, warn: vi.fn() }
    const cart = definePortlet({
      name: 'cart',
      render: render as never,
      action: { add() {} },
      resource: { csv: () => new Response() },
      ...more,
    })
    const page = await openPage({
      applications: [{ name: 'shop', portlets: [cart], logger }],
      pages: [{ path: '/', windows: { cart } }],
    })
    await page.goto('/')
    expect([page.status, page.errors]).toEqual([200, []])
    return logger.warn.mock.calls.flat()
  }

  test.each<[(c: any) => unknown, RegExp, object?]>([
    [(c) => c.actionUrl({ name: 'ad' }), /action "ad".*Use one of "add"/],
    [(c) => c.actionUrl(), /action "default".*Give the portlet a function "action"/, { action: undefined }],
    [(c) => c.resourceUrl(), /resource "default".*Use one of "csv"/],
    [(c) => html`<A class="x" href='${c.actionUrl({ name: 'add' })}'>Add</a>`, /in a link.*<form method="post"/],
    [(c) => html`<form action="${c.actionUrl({ name: 'add' })}"></form>`, /GET form.*Add method="post"/],
    [(c) => html`<form><button formaction="${c.actionUrl({ name: 'add' })}"></button></form>`, /GET form/],
    [
      (c) => html`<form method="post" action="${c.actionUrl()}"><input type="file" name="photo"></form>`,
      /"photo".*enctype="multipart\/form-data"/,
    ],
    [async (c) => html`<input name="${c.namespace}title">`, /starts with c.namespace.*plain name/],
    [(c) => c.pageUrl('/', { windows: { card: {} } }), /window "card".*Use one of cart/],
  ])('%s', async (render, pattern, more) =>
    expect(await warningsOf(render, more)).toEqual([expect.stringMatching(pattern)]),
  )

  test('and sound markup gets none', async () => {
    const render = (c: any) => html`
      <form method="POST" action="${c.actionUrl({ name: 'add' })}" enctype="multipart/form-data"><input type="file" name="cartPhoto"></form>
      <form><button formmethod="post" formaction="${c.actionUrl({ name: 'add' })}"></button></form>
      ${c.formFor(z.object({})).input('cartId', 'Id')}
      <input type="file" name="loose"><!-- <a href="${c.actionUrl()}"> --><a href="${c.resourceUrl({ id: 'csv' })}">CSV</a>`
    expect(await warningsOf(render)).toEqual([])
  })
})

test("openPage takes the user's own app, and leaves its portal open", async () => {
  const a = definePortlet({
    name: 'a',
    render: (c) => html`${c.user?.id} <form method="post" action="${c.actionUrl()}"><button>Go</button></form>`,
    action: (c) => c.publish('went', 1),
    events: { went: () => Promise.reject(new Error('Failed')) },
  })
  const portal = createPortal({
    pages: [{ path: '/p', windows: { a } }],
    publicUrl: 'https://example.com/intranet',
    onError() {},
  })
  const inner = new Hono().route('/portal', portal.app).onError((_, c) => c.text('Own', 500))
  const app = new Hono().route('/site', inner)
  const [ann, visitor] = [await openPage(app, { user: { id: 'ann', roles: [] } }), await openPage(app)]
  await visitor.close()
  await ann.click('Go')
  expect([ann.url, ann.text(), ann.events, visitor.text(), visitor.events]).toEqual([
    '/site/portal/p',
    'ann Go',
    [{ name: 'went', payload: 1, windowId: 'a' }],
    'Go',
    [],
  ])
  expect([ann.errors.length, visitor.errors.length]).toEqual([1, 0])
  await expect(openPage(new Hono())).rejects.toThrow('This app has no portal')
})
