import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'
import app from './app.js'

test('a task needs a title, and can be finished', async () => {
  const page = await openPage(app)
  await page.click('Add')
  expect(page.text('tasks')).toContain('Enter a task')

  await page.submit({ title: 'Water the plants' })
  await page.click('Finish Water the plants')
  expect(page.text('progress')).toBe('Finished so far: 1')
  expect(page.errors).toEqual([])
})
