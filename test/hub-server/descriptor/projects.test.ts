import { Hono } from 'hono'
import { readDescriptor, readPlutoPages, windowsFor } from 'portlet-hub/descriptor'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, test } from 'vitest'
import { app, mistake, portlet } from './samples.js'

const withBundle = (more = '') => app(portlet(`<resource-bundle>texts.Menu</resource-bundle>${more}`))
const entryWith = (bundles: Record<string, string | Uint8Array>, more?: string) =>
  readDescriptor(withBundle(more), { bundles }).portlets[0]!
const TITLE = '<portlet-info><title>In the file</title></portlet-info>'

describe('bundles', () => {
  const text = '# Menü\njavax.portlet.title = Déjeuner \\\n   à midi\nkey\\ one:two'
  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['ISO-8859-1', Buffer.from(text, 'latin1')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['escapes', text.replace(/[^\n -~]/g, (each) => `\\u00${each.charCodeAt(0).toString(16)}`)],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
  ])('read the same in %s', (_, content) => {
    expect(entryWith({ 'src/texts/Menu.properties': content })).toMatchObject({
      title: 'Déjeuner à midi',
      messages: { en: { 'key one': 'two' } },
    })
  })

  test.each([
    [{ 'texts/Menu_en.properties': 'javax.portlet.title=Lunch' }, 'Lunch'],
    [{ 'texts\\Menu.properties': 'jakarta.portlet.title=Lunch' }, 'Lunch'],
    [{ 'texts/Menu.xml': '<properties><entry key="javax.portlet.title">Lunch</entry></properties>' }, 'Lunch'],
    [{ 'texts/Menu.properties': 'javax.portlet.title=All\njavax.portlet.title.p=Own' }, 'Own'],
    [
      { 'texts/Menu_iw.properties': 'javax.portlet.title=H', 'texts/Menu_pt_BR.properties': 'javax.portlet.title=P' },
      { en: 'In the file', he: 'H', 'pt-BR': 'P' },
    ],
    [
      { 'texts/Menu.properties': 'javax.portlet.title=Essen', 'texts/Menu_en.properties': 'javax.portlet.title=Lunch' },
      { und: 'Essen', en: 'Lunch' },
    ],
    [
      {
        'othertexts/Menu.properties': 'javax.portlet.title=No',
        'texts/Menu_backup.properties': 'javax.portlet.title=No',
      },
      'In the file',
    ],
  ])('%j give the title %j', (bundles, title) => expect(entryWith(bundles, TITLE).title).toEqual(title))

  test("give messages that fill in as Java's do", async () => {
    const entry = entryWith({ 'texts/Menu.properties': "a=You''ve ordered {0} for {1,date,short}\nb=It's <ready>" })
    const page = await openPage(
      definePortlet({ ...entry, render: (c) => `${c.message('a', ['soup', 'Monday'])}. ${c.message('b')}` }),
    )
    expect(page.text()).toBe("You've ordered soup for Monday. It's <ready>")
  })

  test('that are missing or broken say so', () => {
    expect(readDescriptor(withBundle()).warnings[0]?.message).toContain('has no title')
    expect(readDescriptor(withBundle(), { bundles: {} }).warnings[0]?.message).toContain(
      'No file of the resource bundle',
    )
    expect(mistake(() => entryWith({ 'texts/Menu.properties': '# \\u\npath=c:\\users' })).message).toMatch(
      /^texts\/Menu.properties: .*line 2/,
    )
  })
})

test('a pom fills in the placeholders, each of which gets a warning without it', () => {
  const placeholder = (name: string) => `\${${name}}`
  const xml = app(
    portlet(`<portlet-info><title>${placeholder('title')}</title></portlet-info>`, placeholder('project.artifactId')),
  )
  const pom = `<project><artifactId>menu</artifactId><name>A &amp; B</name><properties><title>${placeholder('project.name')}</title></properties></project>`
  expect(readDescriptor(xml, { pom })).toMatchObject({ portlets: [{ name: 'menu', title: 'A & B' }], warnings: [] })
  expect(readDescriptor(xml).warnings.map(({ element }) => element)).toEqual(['portlet-name', 'title'])
})

test('each name gets a window, and each portlet only the modes that it declares', async () => {
  const { portlets: entries } = readDescriptor(
    app(
      portlet('<supports><portlet-mode>help</portlet-mode></supports>', 'a-b') + portlet('', 'a_b') + portlet('', '1'),
    ),
  )
  const portlets = entries.map((entry) =>
    definePortlet({ ...entry, render: { view: () => entry.name, help: () => 'help' } }),
  )
  const windows = windowsFor(portlets)
  const page = await openPage({ portlets, pages: [{ path: '/', windows }] })
  expect(Object.keys(windows).map(page.text)).toEqual(['a-b', 'a_b', '1'])
  expect(page.html.match(/data-mode="help"/g)).toHaveLength(1)
})

describe("Pluto's pages", () => {
  const notes: string[] = []
  const pages = readPlutoPages(
    `<render-config default="Lunch"><page name="Admin"><portlet context="/pluto" name="PlutoPageAdmin"/></page>
      <page name="Lunch"><portlet context="/pluto" name="AboutPortlet"/><portlet context="/canteen-1.0" name="menu"/></page></render-config>`,
    { onNote: ({ message }) => notes.push(message) },
  )
  const application = (name: string) => ({ name, portlets: [{ name: 'menu', render: () => `Soup of ${name}` }] })

  test('leave its own portlets out, find the others in any application, and start at the default', async () => {
    expect([pages.length, notes]).toEqual([
      1,
      [expect.stringContaining('PlutoPageAdmin'), expect.stringContaining('AboutPortlet')],
    ])
    const portal = createPortal({ pages, applications: [application('shop')] })
    const page = await openPage(new Hono().route('/portal', portal.app), { path: '/portal' })
    expect([page.url, page.text()]).toEqual(['/portal/lunch', 'Soup of shop'])
    const host = new Hono().route('/', portal.app).get('/', (c) => c.text('Own'))
    expect(await (await host.request('/')).text()).toBe('Own')
  })

  test("don't turn to another application's portlet when theirs is removed", async () => {
    const portal = createPortal({ pages, applications: [application('canteen-1.0'), application('other')] })
    await portal.undeploy({ applications: ['canteen-1.0'] })
    expect(await (await portal.app.request('/lunch')).text()).not.toContain('Soup')
  })
})
