import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'
import app from './app.js'
import { pages } from './pages.js'
import { ROLES } from './roles.js'

test.each(pages)('$path shows all its windows to a user with every role', async ({ path, windows }) => {
  const page = await openPage(app, { path, user: { id: 'test', roles: ROLES } })
  expect([page.status, page.errors]).toEqual([200, []])
  for (const id of Object.keys(windows)) expect(page.text(id)).not.toBe('')
})
