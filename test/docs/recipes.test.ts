import { openPage } from 'portlet-hub/testing'
import { afterAll, expect, test } from 'vitest'
import { extractExamples } from '../support/examples.js'

const { names, loaded, load } = extractExamples('docs/recipes.md')
const open = async (name: string, path?: string) => openPage((await load(`${name}.ts`))[name], { path })

afterAll(() => void expect([...loaded]).toEqual(names))

test('tabs', async () => {
  const page = await open('tabs', '/?tabs.tab=unknown')
  expect(page.text()).toContain('Showing details')
  await page.click('history')
  expect(page.element().querySelector('[aria-current=true]')?.textContent).toBe('history')
})

test('search', async () => {
  const page = await open('search')
  await page.submit({ q: 'ap' })
  await page.click('Next')
  expect(page.text()).toBe('grape, papaya')
  await page.submit({ q: 'pl' })
  expect(page.text()).toBe('apple, plum')
})

test('deleting', async () => {
  const page = await open('notes')
  await page.click('Delete')
  expect([page.text(), page.messages]).toEqual(['', ['Deleted.']])
})

test('a dialog', async () => {
  const page = await open('profile')
  await page.click('Rename')
  await page.submit({ name: '' })
  expect(page.html).toMatch(/<dialog.*Enter a name/s)
  await page.submit({ name: 'Fern' })
  expect(page.text()).toBe('Fern Rename')
})

test('two steps', async () => {
  const page = await open('wizard')
  await page.submit({ city: 'Bern' })
  await page.click('Change')
  await page.click('Next')
  expect(page.text()).toContain('To Bern')
  await page.click('Order')
  expect([page.messages, page.element().querySelector('input')?.value]).toEqual([['Ordered.'], ''])
})

test('a setting', async () => {
  const page = await open('clock')
  await page.click('Edit')
  await page.submit({ zone: 'Asia/Tokyo' })
  expect(page.text()).toContain('GMT+9')
})

test('an export', async () => {
  const page = await open('report', '/?report.year=2024')
  const response = await page.fetch(page.element().querySelector('a')!.getAttribute('href')!)
  expect(await response.json()).toEqual({ year: '2024' })
})

test('a job', async () => {
  const page = await openPage((await load('job.ts')).portal.app)
  await page.click('Start')
  await expect.poll(() => page.goto('/').then(() => page.text()), { timeout: 10_000 }).toContain('10 of 10')
})
