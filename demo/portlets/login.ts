import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'

const Credentials = v.object({ name: v.string(), password: v.string() })

export default definePortlet({
  name: 'login',
  title: { en: 'Welcome back', de: 'Willkommen zurück' },
  messages: {
    en: {
      name: 'Name',
      password: 'Password',
      submit: 'Log in',
      hint: 'Try “member” or “admin”. The password is the same as the name.',
      refused: 'The name or the password is wrong.',
    },
    de: {
      name: 'Name',
      password: 'Passwort',
      submit: 'Anmelden',
      hint: 'Probieren Sie „member“ oder „admin“. Das Passwort ist gleich dem Namen.',
      refused: 'Name oder Passwort ist falsch.',
    },
  },
  render(c) {
    const form = c.formFor(Credentials)
    return html`<form class="stack" ${form.attributes}>
      <p class="muted">${c.message('hint')}</p>
      ${form.input('name', c.message('name'), { autocomplete: 'username', required: true })}
      ${form.input('password', c.message('password'), { type: 'password', autocomplete: 'current-password', required: true })}
      <button>${c.message('submit')}</button>
    </form>`
  },
  async action(c) {
    const form = await c.bind(Credentials, { omit: ['password'] })
    if (form.ok && (await c.login(form.value.name, form.value.password))) c.redirect(c.backUrl('/dashboard'))
    else c.refuseForm({ password: 'refused' })
  },
})
