import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it } from 'vitest'
import { createGate, createVersions, portalOf, settle, shownBy } from './versions.js'

describe('a portlet', () => {
  it('is replaced wherever it stands, and the old one is destroyed', async () => {
    const { log, version } = createVersions()
    const first = version('1', { cache: { seconds: -1, scope: 'public' } })
    const portal = createPortal({ pages: [{ path: '/', windows: { a: first, b: 'app', c: { portlet: first } } }] })
    expect(await shownBy(portal)).toBe('1,1,1')
    await portal.deploy({ portlets: [version('2', { cache: first.cache })] })
    expect(await shownBy(portal)).toBe('2,2,2')
    await settle()
    expect(log).toEqual(['init 1', 'init 2', 'destroy 1'])
    await portal.deploy({ portlets: [first] })
    expect(await shownBy(portal)).toBe('1,1,1')
  })

  it('is removed with its windows, and added again', async () => {
    const { log, version } = createVersions()
    const portal = portalOf(version('1'))
    await shownBy(portal)
    await portal.undeploy({ portlets: ['app'] })
    expect(await shownBy(portal, '/?app.page=2')).toBe('')
    await settle()
    expect(log).toEqual(['init 1', 'destroy 1'])
    await portal.deploy({ portlets: [version('2')] })
    expect(await shownBy(portal)).toBe('2')
  })

  it('runs on when it is deployed again unchanged, alone or in its application', async () => {
    const { log, version } = createVersions()
    const shop = { name: 'shop', portlets: [version('1')] }
    const portal = portalOf(shop.portlets[0]!, { applications: [shop] })
    await shownBy(portal)
    await portal.deploy({ portlets: shop.portlets })
    await portal.deploy({ applications: [shop] })
    await settle()
    expect([await shownBy(portal), log]).toEqual(['1', ['init 1']])
  })

  it('finishes a running request on the old version, and is destroyed only then', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const portal = portalOf(version('1', { head: gate.pass }))
    const running = shownBy(portal)
    await gate.reached
    await portal.deploy({ portlets: [version('2')] })
    expect(await shownBy(portal)).toBe('2')
    await settle()
    expect(log).toEqual(['init 1', 'init 2'])
    gate.open()
    expect(await running).toBe('1')
    await settle()
    expect(log.at(-1)).toBe('destroy 1')
  })

  it('outlasts a request that began several deployments ago', async () => {
    const { log, version } = createVersions()
    const gate = createGate()
    const portal = portalOf(version('1'), { user: () => gate.pass().then(() => undefined) })
    const running = shownBy(portal)
    await gate.reached
    await portal.deploy({ pages: [{ path: '/new', windows: {} }] })
    await portal.deploy({ portlets: [version('2')] })
    await settle()
    gate.open()
    expect(await running).toBe('1')
    await settle()
    expect(log).toEqual(['init 2', 'init 1', 'destroy 1'])
  })

  it('keeps preferences, sessions and bookmarks, also across a removal', async () => {
    const notes = (label: string) =>
      definePortlet({
        name: 'notes',
        render: (
          c,
        ) => html`${label} ${c.preferences.getValue('colour')} ${c.session.get('draft')} ${c.state.getValue('tab')}
          <form method="post" action="${c.actionUrl({ parameters: { tab: 'saved' } })}"></form>`,
        async action(c) {
          c.session.set('draft', 'hello')
          c.preferences.setValue('colour', 'red')
          await c.preferences.store()
        },
      })
    const page = await openPage(notes('1'), { user: { id: 'u1', roles: [] } })
    await page.submit()
    const bookmark = page.url
    await page.portal.deploy({ portlets: [notes('2')] })
    await page.goto(bookmark)
    expect(page.text()).toBe('2 red hello saved')
    await page.portal.undeploy({ portlets: ['notes'], pages: ['/'] })
    await page.portal.deploy({ pages: [{ path: '/moved', id: '/', windows: { notes: notes('3') } }] })
    await page.goto(bookmark.replace('/', '/moved'))
    expect(page.text()).toBe('3 red hello saved')
  })
})

describe('an application', () => {
  it('is added, replaced as a whole, and removed', async () => {
    const { log, version } = createVersions()
    const portal = createPortal({ pages: [] })
    await portal.deploy({
      applications: [{ name: 'shop', portlets: [version('1'), version('x', { name: 'extra' })] }],
      pages: [{ path: '/', windows: { a: 'shop/app', b: 'shop/extra' } }],
    })
    expect(await shownBy(portal)).toBe('1,x')
    await portal.deploy({ applications: [{ name: 'shop', portlets: [version('2')] }] })
    expect(await shownBy(portal)).toBe('2')
    await portal.undeploy({ applications: ['shop'] })
    expect(await shownBy(portal)).toBe('')
    await settle()
    expect(log).toEqual(['init 1', 'init x', 'init 2', 'destroy 1', 'destroy x', 'destroy 2'])
  })

  it('keeps a portlet that is replaced alone, with its attributes', async () => {
    const first = definePortlet({ name: 'app', render: (c) => void c.application.attributes.set('a', 'kept') })
    const portal = portalOf(first, { applications: [{ name: 'shop', portlets: [first] }] })
    await shownBy(portal)
    await portal.deploy({ portlets: [{ name: 'app', render: (c) => `[${c.application.attributes.get('a')}]` }] })
    expect(await shownBy(portal)).toBe('kept')
  })

  it("doesn't touch another's portlet of the same name, and a bare name is refused", async () => {
    const { version } = createVersions()
    const [a, b] = [version('a'), version('b')]
    const portal = createPortal({
      applications: [
        { name: 'a', portlets: [a] },
        { name: 'b', portlets: [b] },
      ],
      pages: [{ path: '/', windows: { a, b } }],
    })
    await portal.deploy({ applications: [{ name: 'b', portlets: [version('b2')] }] })
    await expect(portal.deploy({ portlets: [version('?')] })).rejects.toThrow('Several applications')
    await expect(portal.undeploy({ portlets: ['app'] })).rejects.toThrow('write "application/app"')
    expect(await shownBy(portal)).toBe('a,b2')
    await portal.undeploy({ portlets: ['a/app'] })
    expect(await shownBy(portal)).toBe('b2')
  })
})

describe('a page', () => {
  it('is added, replaced in its place in the navigation, and removed', async () => {
    const page = await openPage({
      portlets: [createVersions().version('1')],
      pages: [{ path: '/a', id: 'a', windows: {} }],
    })
    await page.portal.deploy({ pages: [{ path: '/b', title: 'B', windows: { app: 'app' } }] })
    await page.portal.deploy({ pages: [{ path: '/c', id: 'a', title: 'C', windows: { app: 'app' } }] })
    await page.goto('/b')
    expect(page.html).toMatch(/>C<\/a>.*>B<\/a>/)
    await page.portal.undeploy({ pages: ['/b'] })
    expect(await Promise.all(['/a', '/b', '/c'].map((path) => shownBy(page.portal, path)))).toEqual(['404', '404', '1'])
  })

  it('that is open carries on with a new version, and reloads when its windows have changed', async () => {
    const { version } = createVersions()
    const page = await openPage(version('1'))
    const refresh = `/?app.tab=2&hub-do=refresh&hub-show=app&hub-page=${/"stamp":"(\w+)"/.exec(page.html)![1]}`
    await page.portal.deploy({ portlets: [version('2')] })
    expect(await (await page.fetch(refresh)).text()).toContain('[2]')
    await page.portal.deploy({ portlets: [version('3', { modes: ['edit'] })] })
    expect(await (await page.fetch(refresh)).json()).toMatchObject({ redirect: '/?app.tab=2' })
  })
})

describe('a deployment that fails', () => {
  it('in an init changes nothing, and destroys what it had started', async () => {
    const { log, version } = createVersions()
    const portal = portalOf(version('1'))
    const broken = version('x', { name: 'broken', init: () => Promise.reject(new Error('No licence')) })
    const deployment = { portlets: [version('2'), broken], pages: [{ path: '/new', windows: {} }] }
    await expect(portal.deploy(deployment)).rejects.toThrow('No licence')
    expect([await shownBy(portal), await shownBy(portal, '/new')]).toEqual(['1', '404'])
    expect(log).toEqual(['init 2', 'destroy 2', 'init 1'])
  })

  it('in a check names each mistake, runs no init, and holds up no later one', async () => {
    const { log, version } = createVersions()
    const portal = portalOf(version('1'))
    const wrong = { page: [], portlets: [version('2')], pages: [{ path: '/', id: 'other', windows: { a: 'lost' } }] }
    await expect(portal.deploy(wrong)).rejects.toThrow(/"page" is unknown.*same path.*"lost"/s)
    await expect(portal.undeploy({ portlets: ['app', 'a'], applications: ['b'], pages: ['c'] })).rejects.toThrow(
      /"b".*"a".*"c"/s,
    )
    expect([await shownBy(portal), log]).toEqual(['1', ['init 1']])
    await portal.deploy({ portlets: [version('3')] })
    expect(await shownBy(portal)).toBe('3')
  })

  it('is one that would make a name on a serving page mean two portlets', async () => {
    const { version } = createVersions()
    const portal = createPortal({ portlets: [version('1')], pages: [{ path: '/', windows: { app: 'app' } }] })
    const rival = { name: 'rival', portlets: [version('2')] }
    await expect(portal.deploy({ applications: [rival] })).rejects.toThrow('Page "/", window "app": several portlets')
    expect(await shownBy(portal)).toBe('1')
  })
})

it('deployments take effect in the order of the calls, and the old version serves during an init', async () => {
  const { version } = createVersions()
  const gate = createGate()
  const portal = portalOf(version('1'))
  const both = [
    portal.deploy({ portlets: [version('2', { init: gate.pass })] }),
    portal.deploy({ portlets: [version('3')] }),
  ]
  await gate.reached
  expect(await shownBy(portal)).toBe('1')
  gate.open()
  await Promise.all(both)
  expect(await shownBy(portal)).toBe('3')
})
