import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'
import { extractExamples } from '../support/examples.js'

const { load, compile } = extractExamples('docs/forms.md')

test('the examples compile', () => expect(compile()).toBe(''), 120_000)

test('the booking is refused, and then kept', async () => {
  const page = await openPage((await load('booking.ts')).booking)
  await page.click('Add a row')
  await page.click('Book')
  expect(page.text()).toMatch(/Enter an email address.*Enter a name/)
  await page.submit({ email: 'a@example.com', lunch: 'true', 'guests.0.name': 'Ann' })
  expect(page.messages).toEqual(['You are booked.'])
  expect(page.element().querySelectorAll('[value=Ann], [checked]')).toHaveLength(2)
})
