import { definePortlet } from 'portlet-hub/server'
import * as z from 'zod'

const Credentials = z.object({ name: z.string(), password: z.string() })

export const login = definePortlet({
  name: 'Log in',
  render(c) {
    const form = c.formFor(Credentials)
    return (
      <form {...form.attributes}>
        {form.alert}
        {form.input('name', 'Name')}
        {form.input('password', 'Password', { type: 'password' })}
        <button type="submit">Log in</button>
      </form>
    )
  },
  async action(c) {
    const form = await c.bind(Credentials, { omit: ['password'] })
    if (form.ok && (await c.login(form.value.name, form.value.password))) c.redirect(c.backUrl('list'))
    else c.refuseForm({ '': 'The name or the password is wrong.' })
  },
})

export const account = definePortlet({
  name: 'Account',
  render: (c) =>
    c.user && (
      <form method="post" action={c.actionUrl()}>
        <button type="submit">Log out</button>
      </form>
    ),
  action: (c) => c.logout(),
})
