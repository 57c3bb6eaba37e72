import { html } from 'hono/html'
import { readDescriptor, readPages, readPlutoPages } from 'portlet-hub/descriptor'
import { definePortlet, type EventContext, type Filter, type PortletDefinition } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it } from 'vitest'

const app = (content: string) =>
  readDescriptor(`<portlet-app xmlns="http://xmlns.jcp.org/xml/ns/portlet" xmlns:x="urn:x" xmlns:y="urn:y" version="3.0">
    <default-namespace>http://shop.example/ns</default-namespace>${content}</portlet-app>`)
const portlet = (name: string, content = '') => `<portlet><portlet-name>${name}</portlet-name>${content}</portlet>`

/** Deploys a descriptor's portlets, each in a window of its name. */
function open(content: string, handlers: Record<string, Partial<PortletDefinition>> = {}, options = {}) {
  const portlets = app(content).portlets.map((entry) =>
    definePortlet({ ...entry, render: () => '', ...handlers[entry.name] }),
  )
  return openPage(
    { pages: [{ path: '/', windows: Object.fromEntries(portlets.map((each) => [each.name, each])) }] },
    options,
  )
}

describe('an entry with a render function', () => {
  const full = portlet(
    'full',
    `<init-param><name>depot</name><value>north</value></init-param>
    <supports><mime-type>text/html</mime-type><portlet-mode>EDIT</portlet-mode><window-state>Solo</window-state></supports>
    <portlet-info><title>Cart</title><title xml:lang="de">Korb</title><short-title>C</short-title></portlet-info>
    <portlet-preferences><preference><name>size</name><value>10</value><read-only>true</read-only></preference></portlet-preferences>
    <security-role-ref><role-name>boss</role-name><role-link>manager</role-link></security-role-ref>
    <dependency><name>PortletHub</name><scope>javax.portlet</scope><version>3.0.0</version></dependency>`,
  )

  it('runs with its modes, texts, parameters, preferences and role links', async () => {
    const render: PortletDefinition['render'] = (c) =>
      [
        c.state.portletMode,
        c.state.windowState,
        c.initParameters.depot,
        c.preferences.getValue('size'),
        c.preferences.isReadOnly('size'),
        c.isUserInRole('boss'),
        c.message('javax.portlet.short-title'),
      ].join()
    const options = {
      path: '/?full:mode=edit&full:state=solo',
      user: { id: 'u1', roles: ['manager'] },
      headers: { 'accept-language': 'de' },
    }
    const page = await open(full, { full: { render } }, options)
    expect([page.text(), page.errors]).toEqual(['edit,solo,north,10,true,true,C', []])
    expect(page.html).toContain('>Korb</h2>')
  })

  it('keeps its cache settings and upload limits', async () => {
    let renders = 0
    const settings = `<expiration-cache>-1</expiration-cache><cache-scope>PUBLIC</cache-scope>
      <multipart-config><max-file-size>2</max-file-size></multipart-config>`
    const render: PortletDefinition['render'] = (c) =>
      html`${++renders}<form method="post" enctype="multipart/form-data" action="${c.actionUrl()}"><input type="file" name="f"></form>`
    const page = await open(portlet('a', settings), { a: { render, action() {} } })
    await page.goto('/')
    expect(page.text()).toBe('1')
    await page.submit({ f: new File(['abc'], 'a.txt') })
    expect(page.status).toBe(413)
  })
})

describe('public parameters', () => {
  const parameter = (id: string, names: string) =>
    `<public-render-parameter><identifier>${id}</identifier>${names}</public-render-parameter>`
  const supporting = (name: string, ...ids: string[]) =>
    portlet(
      name,
      ids.map((id) => `<supported-public-render-parameter>${id}</supported-public-render-parameter>`).join(''),
    )
  const definitions =
    parameter('zip', '<qname>x:zip</qname><alias>y:code</alias>') +
    parameter('sameName', '<qname>x:zip</qname>') +
    parameter('sameAlias', '<name>post</name><alias>y:code</alias>') +
    parameter('otherNamespace', '<qname>y:zip</qname>')
  const setter = {
    render: (c) => html`<a href="${c.renderUrl({ parameters: { zip: '1010' } })}">Set</a>`,
  } satisfies Partial<PortletDefinition>

  it('are shared by qualified name and by alias, and not by local part', async () => {
    const portlets =
      supporting('a', 'zip') +
      supporting('b', 'sameName') +
      supporting('c', 'sameAlias') +
      supporting('d', 'otherNamespace')
    const page = await open(portlets + definitions, { a: setter })
    await page.click('Set')
    expect(['b', 'c', 'd'].map((id) => page.state(id).parameters)).toEqual([
      { sameName: ['1010'] },
      { sameAlias: ['1010'] },
      {},
    ])
  })

  it('of which one portlet has two for one name still deploy, with a warning', async () => {
    const content = supporting('a', 'zip', 'sameName') + definitions
    expect(app(content).warnings).toMatchObject([{ message: expect.stringContaining('"sameName"') }])
    const page = await open(content, { a: setter })
    await page.click('Set')
    expect(page.state().parameters).toEqual({ zip: ['1010'] })
  })
})

describe('events', () => {
  const publishes = (name: string) => `<supported-publishing-event>${name}</supported-publishing-event>`
  const processes = (name: string) => `<supported-processing-event>${name}</supported-processing-event>`

  /** Publishes one event from `sender`, and gives the name under which each other window got it. */
  async function deliver(content: string, name: string, keys: Record<string, string>) {
    const got: Record<string, string> = {}
    const note = (c: EventContext) => void Object.assign(got, { [c.namespace]: c.eventName })
    const page = await open(content, {
      ...Object.fromEntries(Object.entries(keys).map(([id, key]) => [id, { events: { [key]: note } }])),
      sender: {
        render: (c) => html`<form method="post" action="${c.actionUrl()}"></form>`,
        action: (c) => c.publish(name),
      },
    })
    await page.submit()
    return got
  }

  it('go by qualified name and alias, under the local name of each receiver', async () => {
    const content = `${portlet('sender', publishes('<qname>x:added</qname>'))}
      ${portlet('same', processes('<qname>x:added</qname>'))}
      ${portlet('alias', processes('<name>put</name>'))}
      ${portlet('foreign', processes('<qname>y:added</qname>'))}
      <event-definition><qname>x:added</qname></event-definition>
      <event-definition><name>put</name><alias>x:added</alias></event-definition>`
    expect(await deliver(content, 'added', { same: 'added', alias: 'put', foreign: 'added' })).toEqual({
      same: 'added',
      alias: 'put',
    })
  })

  const family = processes('<name>cart.</name>')
  const receivers =
    portlet('all', family) + portlet('one', family) + portlet('foreign', processes('<qname>y:cart.</qname>'))
  const keys = { all: 'cart.*', one: 'cart.add', foreign: 'cart.*' }
  const delivered = { all: expect.stringMatching(/cart\.add$/), one: 'cart.add' }

  it('reach a family in their own namespace', async () => {
    const content = `${portlet('sender', publishes('<name>cart.add</name>'))}${receivers}
      <event-definition><name>cart.add</name></event-definition>`
    expect(await deliver(content, 'cart.add', keys)).toEqual(delivered)
  })

  it('get the namespace of a declared family, though they have no definition', async () => {
    expect(await deliver(portlet('sender', publishes('<name>cart.</name>')) + receivers, 'cart.add', keys)).toEqual(
      delivered,
    )
  })
})

it('filters run in the order, the phases and the portlets that the descriptor gives', async () => {
  const filter = (name: string, phase: string, target: string, more = '') =>
    `<filter><filter-name>${name}</filter-name><lifecycle>${phase}_PHASE</lifecycle>${more}</filter>
    <filter-mapping><filter-name>${name}</filter-name><portlet-name>${target}</portlet-name></filter-mapping>`
  const { portlets, filters } = app(
    portlet('cart') +
      portlet('news') +
      filter('late', 'RENDER', '*', '<ordinal>5</ordinal>') +
      filter('early', 'RENDER', 'ca*') +
      filter('acts', 'ACTION', '*'),
  )
  const wrap =
    (name: string): Filter =>
    async (_, next) =>
      `${name}(${await next()})`
  const shop = {
    name: 'shop',
    portlets: portlets.map((entry) => definePortlet({ ...entry, render: () => entry.name })),
    filters: filters.map((entry) => ({ ...entry, filter: wrap(entry.name) })),
  }
  const page = await openPage({ applications: [shop], pages: [{ path: '/', windows: { cart: 'cart', news: 'news' } }] })
  expect(['cart', 'news'].map(page.text)).toEqual(['early(late(cart))', 'late(news)'])
})

describe('pages from files', () => {
  const cart = definePortlet({
    name: 'Cart',
    render: (c) => `${c.application.name} ${c.preferences.getValue('size', '-')}`,
  })
  const applications = [{ name: 'shop', portlets: [cart] }]

  it('in JSON serve, with their titles, preferences and roles', async () => {
    const windows = {
      one: 'shop/Cart',
      two: { portlet: 'Cart', preferences: { size: ['5'] } },
      staff: { portlet: 'Cart', roles: ['staff'] },
    }
    const pages = readPages(
      JSON.stringify([{ path: '/shop', title: { en: 'Store' }, windows, layout: [['two', 'one']] }]),
    )
    const page = await openPage({ applications, pages })
    expect(['one', 'two'].map(page.text)).toEqual(['shop -', 'shop 5'])
    expect(page.html).toMatch(/>Store<\/h1>.*shop 5.*shop -/s)
    expect(page.html).not.toContain('staff')
  })

  it("of Pluto's serve, whether or not the context is an application", async () => {
    const pages = readPlutoPages(`<pluto-portal-driver><render-config><page name="Café Shop">
      <portlet context="/shop" name="Cart"/><portlet context="/shop" name="Cart"/><portlet context="/news" name="Cart"/>
      </page></render-config></pluto-portal-driver>`)
    const page = await openPage({ applications, portlets: [{ ...cart }], pages }, { path: '/cafe-shop' })
    expect(['shop_Cart', 'shop_Cart__2', 'news_Cart'].map(page.text)).toEqual(['shop -', 'shop -', '-'])
  })
})
