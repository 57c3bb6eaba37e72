import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'
import app from './app.js'

const agent = { id: 'agent', roles: ['agent'] }

test('a new ticket needs a title, and then has its own page', async () => {
  const page = await openPage(app, { path: '/tickets/new', user: agent })
  await page.click('Save')
  expect(page.text('newTicket')).toContain('Enter a title')

  await page.click('Add a row')
  await page.submit({ title: 'Screen flickers', 'parts.0.name': 'Cable', 'parts.0.quantity': '2' }, { button: 'Save' })
  expect(page.url).toBe('/tickets/13')
  expect(page.messages).toEqual(['Ticket 13 is saved.'])
})

test('a visitor logs in, and gets the ticket that they asked for', async () => {
  const page = await openPage(app, { path: '/tickets/2' })
  await page.submit({ name: 'agent', password: 'secret' })
  expect(page.url).toBe('/tickets/2')
})
