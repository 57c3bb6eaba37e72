import { html } from 'hono/html'
import { definePortlet, type Filter, type PortletDefinition } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it, vi } from 'vitest'

const cart = definePortlet({
  name: 'cart',
  head: () => html`<meta name="cart">`,
  render: (c) => html`<form method="post" action="${c.actionUrl()}"></form><a href="${c.resourceUrl()}">Data</a>`,
  action(c) {
    c.state.setValue('acted', 'yes')
    c.publish('ping')
  },
  events: { ping: (c) => c.state.setValue('pinged', 'yes') },
  resource: () => new Response('data'),
})

const openWith = (phase: Parameters<Filter>[0]['phase'], filter: Filter, more: Partial<PortletDefinition> = {}) =>
  openPage({ ...cart, ...more, filters: [{ filter, phases: [phase] }] })

describe('filters run', () => {
  it('around every phase', async () => {
    const phases: string[] = []
    const note: Filter = (c, next) => {
      phases.push(c.phase)
      return next()
    }
    const page = await openPage({ ...cart, filters: [note] })
    await page.submit()
    await page.click('Data')
    expect(phases).toEqual(['head', 'render', 'action', 'event', 'head', 'render', 'resource'])
  })

  it("in order: the portal's, the application's, the portlet's", async () => {
    const log: string[] = []
    const step =
      (name: string): Filter =>
      async (_, next) => {
        log.push(name)
        await next()
        log.push(`/${name}`)
      }
    const inner = definePortlet({ name: 'inner', filters: [step('own')], render: () => log.push('render') && 'kept' })
    const page = await openPage({
      filters: [step('p1'), step('p2')],
      applications: [
        { name: 'shop', portlets: [inner], filters: [step('app')] },
        { name: 'other', portlets: [], filters: [step('never')] },
      ],
      pages: [{ path: '/', windows: { inner } }],
    })
    expect(log.join(' ')).toBe('p1 p2 app own render /own /app /p2 /p1')
    expect(page.text()).toBe('kept')
  })

  it('only for the portlets that they are mapped to', async () => {
    const names = ['cart', 'cartography', 'news', 'newsletter']
    const page = await openPage({
      filters: [{ filter: () => 'filtered', portlets: ['cart*', 'news'] }],
      pages: [{ path: '/', windows: Object.fromEntries(names.map((name) => [name, { name, render: () => 'plain' }])) }],
    })
    expect(names.map(page.text)).toEqual(['filtered', 'filtered', 'filtered', 'plain'])
  })

  it('for cached markup too', async () => {
    let count = 0
    const render = vi.fn(() => 'cached')
    const cache = { seconds: -1, scope: 'public' } as const
    const page = await openWith('render', async (_, next) => html`${await next()} ${++count}`, { render, cache })
    await page.goto('/')
    expect([page.text(), render.mock.calls.length]).toEqual(['cached 2', 1])
  })
})

describe('a filter changes the result', () => {
  it('of a render, where text stays text', async () => {
    const page = await openWith('render', async (_, next) => html`<aside>${await next()}</aside>`, {
      render: () => '<b>',
    })
    expect(page.element().innerHTML).toBe('<aside>&lt;b&gt;</aside>')
  })

  it('of a head', async () => {
    const page = await openWith('head', async (_, next) => html`${await next()}<meta name="more">`)
    expect(page.html).toContain('<meta name="cart"><meta name="more">')
  })

  it('of a resource', async () => {
    const page = await openWith(
      'resource',
      async (_, next) => new Response(`[${await ((await next()) as Response).text()}]`),
    )
    await page.click('Data')
    expect(page.html).toBe('[data]')
  })

  it('of a handler that threw', async () => {
    const page = await openWith('render', (_, next) => next().catch(() => 'Sorry'), {
      render: () => Promise.reject(new Error()),
    })
    expect([page.text(), page.errors]).toEqual(['Sorry', []])
  })
})

describe('a filter stops the chain', () => {
  it('before an action, and may redirect instead', async () => {
    const action = vi.fn()
    const page = await openWith('action', (c) => c.phase === 'action' && c.redirect('/?cart.stopped=yes'), { action })
    await page.submit()
    expect([page.url, action.mock.calls]).toEqual(['/?cart.stopped=yes', []])
  })

  it('before an event', async () => {
    const page = await openWith('event', () => {})
    await page.submit()
    expect(page.state().parameters).toEqual({ acted: ['yes'] })
  })

  it('before a resource, with its own response', async () => {
    const page = await openWith('resource', () => new Response('No', { status: 403 }))
    await page.click('Data')
    expect([page.status, page.html]).toEqual([403, 'No'])
  })

  it('by throwing, which undoes the action', async () => {
    const page = await openWith('action', (_, next) => next().then(() => Promise.reject(new Error('Secret'))))
    await page.submit()
    expect([page.status, page.events, String(page.errors)]).toEqual([500, [], 'Error: Secret'])
    expect(page.html).not.toContain('Secret')
  })

  it("and can't run the handler twice", async () => {
    const page = await openWith('render', (_, next) => next().then(next))
    expect(String(page.errors)).toContain('only once')
  })
})
