import { html } from 'hono/html'
import { type ActionContext, definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import * as v from 'valibot'
import { expect, test } from 'vitest'

async function submitTo(action: (c: ActionContext) => unknown) {
  const page = await openPage(
    definePortlet({
      name: 'join',
      action,
      render: (
        c,
      ) => html`<form method="post" action="${c.actionUrl()}"><input name="email"><input name="password"></form>
        ${JSON.stringify([c.form.errors, c.form.getValue('email'), c.form.getValue('password')])}`,
    }),
  )
  await page.submit({ email: 'typed', password: 'secret' })
  return page
}

test("an action's own errors and what was typed reach one render", async () => {
  const page = await submitTo((c) => c.refuseForm({ email: 'Taken', '': ['One', 'Two'] }, { omit: ['password'] }))
  expect(JSON.parse(page.text())).toEqual([{ email: ['Taken'], '': ['One', 'Two'] }, 'typed', ''])
  await page.goto(page.url)
  expect(JSON.parse(page.text())).toEqual([{}, '', ''])
})

test('they add to those of bind, whose omitted fields stay out', async () => {
  const page = await submitTo(async (c) => {
    await c.bind(v.object({ email: v.pipe(v.string(), v.email('No address')) }), { omit: ['password'] })
    c.refuseForm({ email: 'Taken' })
  })
  expect(JSON.parse(page.text())).toEqual([{ email: ['No address', 'Taken'] }, 'typed', ''])
})

test('a message that is no text is an error that names the field', async () => {
  const page = await submitTo((c) => c.refuseForm({ email: 7 as never }))
  expect([page.status, String(page.errors[0])]).toEqual([500, 'TypeError: The error of field "email" must be a string'])
})
