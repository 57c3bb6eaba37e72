import { openPage } from 'portlet-hub/testing'
import { expect, it } from 'vitest'
import { extractExamples } from '../support/examples.js'

const { names, loaded, load, compile } = extractExamples('docs/migration.md')

it('the examples compile', () => expect(compile()).toBe(''), 120_000)

it("GenericPortlet's form saves a preference in edit mode", async () => {
  const page = await openPage((await load('greeting.ts')).greeting, { user: { id: 'u1', roles: [] } })
  await page.click('Edit')
  await page.submit({ word: 'Welcome' })
  expect(page.text()).toBe('Welcome, u1')
})

it("a descriptor's portlet needs only its handlers", async () => {
  const { portletsOf } = await load('from-descriptor.ts')
  const [portlet] = portletsOf(`<portlet-app><portlet><portlet-name>hi</portlet-name><portlet-preferences>
    <preference><name>word</name><value>Ahoy</value></preference></portlet-preferences></portlet></portlet-app>`)
  expect((await openPage(portlet)).text('hi')).toBe('Ahoy, visitor')
})

it("the annotations' form sends an event to a session", async () => {
  const page = await openPage({ pages: [{ path: '/', windows: { ...(await load('shop.ts')) } }] })
  await page.click('Add')
  await page.click('Add')
  expect(page.text('cart')).toBe('In the cart: A1, A1')
})

it("Liferay's commands keep their names", async () => {
  const page = await openPage((await load('tasks.ts')).tasks)
  await page.click('New')
  await page.submit({ task: 'Migrate' })
  expect(page.text()).toBe('Migrate New Export')
  await page.click('Export')
  expect(JSON.parse(page.html)).toEqual(['Migrate'])
})

it("Spring's form binding shows the error with what was typed, and then accepts", async () => {
  const page = await openPage((await load('newsletter.ts')).newsletter)
  await page.submit({ email: 'nope' })
  expect(page.text()).toBe('Subscribed: nobody That is no email address')
  expect(page.element().querySelector('input')?.value).toBe('nope')
  await page.submit({ email: 'a@example.org' })
  expect(page.text()).toBe('Subscribed: a@example.org')
})

it('the filter adds to the portlets that it is mapped to', async () => {
  const [{ notice }, { greeting }] = [await load('notice.ts'), await load('greeting.ts')]
  const windows = { greeting, other: { ...greeting, name: 'other' } }
  const page = await openPage({ filters: [notice('Closed on Monday')], pages: [{ path: '/', windows }] })
  expect(['greeting', 'other'].map(page.text)).toEqual(['Hello, visitor Closed on Monday', 'Hello, visitor'])
})

it('the stream sends after its handler has returned, until the client leaves', async () => {
  const { prices, listeners } = await load('prices.ts')
  const page = await openPage(prices)
  const reader = (await page.fetch(page.element().querySelector('p')!.dataset.feed!)).body!.getReader()
  for (const send of listeners) send(42)
  expect(new TextDecoder().decode((await reader.read()).value)).toBe('data: 42\n\n')
  await reader.cancel()
  expect(listeners.size).toBe(0)
})

it("the tags' form makes a translated link that keeps the parameters", async () => {
  const options = { path: '/?pager.sort=name', headers: { 'accept-language': 'de' } }
  const page = await openPage((await load('pager.ts')).pager, options)
  await page.click('Weiter')
  expect(page.state()).toMatchObject({ parameters: { sort: ['name'], page: ['2'] }, windowState: 'maximized' })
})

it('no example is left out, but those that migration-client.test.ts runs', () => {
  expect(names.filter((name) => !loaded.has(name))).toEqual(['votes.ts', 'votes-client.js'])
})
