import { html } from 'hono/html'
import { definePortlet, type PortletDefinition, type User } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'

const staff: User = { id: 'staff', roles: ['staff'] }
const button = (action: PortletDefinition['action']) =>
  definePortlet({
    name: 'button',
    action,
    render: (c) => html`<form method="post" action="${c.actionUrl()}"><button>Go</button></form>`,
  })

test('after a logout, events reach the public windows and no guarded one', async () => {
  const reached: string[] = []
  const listener = definePortlet({
    name: 'listener',
    render: () => '',
    events: { left: (c) => reached.push(c.namespace) },
  })
  const a = button(async (c) => {
    await c.logout()
    c.publish('left')
  })
  const windows = { a, open: listener, guarded: { portlet: listener, roles: ['staff'] } }
  const page = await openPage({ pages: [{ path: '/', windows }], logout() {} }, { user: staff })
  await page.click('Go')
  expect(reached).toEqual(['open'])
})

test('a login keeps the state that the request held for a window that only the user sees', async () => {
  let user: User | undefined
  const order = definePortlet({ name: 'order', roles: ['staff'], render: (c) => c.state.getValue('id') })
  const page = await openPage({
    pages: [{ path: '/', windows: { a: button((c) => c.login('staff', 'secret')), order } }],
    user: () => user,
    login: () => (user = staff),
  })
  const response = await page.fetch('/?order.id=42&hub-window=a&hub-do=action', { method: 'POST' })
  await page.goto(response.headers.get('location')!)
  expect(page.text('order')).toBe('42')
})

const search = definePortlet({
  name: 'search',
  action: (c) => c.state.setValues('names', c.parameters.getNames()),
  render(c) {
    const { action, fields } = c.renderForm({ authenticated: !c.state.getValue('open') })
    return html`<form action="${action}">${fields}<input name="q"><button>Find</button>
      <button formmethod="post" formaction="${c.actionUrl()}">Save</button></form>`
  },
})

test("an authenticated GET form's fields come back from the login", async () => {
  let wayBack = ''
  const page = await openPage({
    pages: [{ path: '/', windows: { search } }],
    authenticate(_, returnUrl) {
      wayBack = returnUrl
      return 'https://login.example/'
    },
  })
  await page.submit({ q: 'pear' })
  page.user = staff
  await page.goto(wayBack)
  expect(page.url).toBe('/?search.q=pear')
})

test("an action doesn't see a GET form's hidden field, which holds other windows' parameters", async () => {
  const page = await openPage(search, { path: '/?search.open=1' })
  await page.click('Save')
  expect(page.state().getValues('names')).toEqual(['q'])
})
