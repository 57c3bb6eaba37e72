import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'
import { extractExamples } from '../support/examples.js'

const live = extractExamples('docs/live.md')
const editing = extractExamples('docs/editing.md')

test('the board takes a note', async () => {
  const page = await openPage((await live.load('notes.ts')).board)
  await page.submit({ note: 'Hello' })
  expect(page.text()).toContain('Hello')
})

test('the dashboard takes a window', async () => {
  const page = await openPage((await editing.load('dashboard.ts')).portal.app)
  await page.click('Edit page')
  await page.click('Add Weather')
  expect(page.text('weather_u1')).toBe('Sunny')
})
