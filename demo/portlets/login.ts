import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { field } from '../parts/field.js'

/** Anyone can write a link to this page, so the way back must be a path on this site. */
const WayBack = v.fallback(v.pipe(v.string(), v.regex(/^\/(?!login)\w/)), '/dashboard')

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
  render: (c) =>
    html`<form class="stack" method="post" action="${c.actionUrl({ copy: 'all' })}">
      <p class="muted">${c.message('hint')}</p>
      ${field(c, 'name', (own) => html`<input ${own} value="${c.form.getValue('name')}" autocomplete="username" required>`)}
      ${field(c, 'password', (own) => html`<input ${own} type="password" autocomplete="current-password" required>`)}
      <button>${c.message('submit')}</button>
    </form>`,
  async action(c) {
    const isKnown = await c.login(c.parameters.getValue('name', ''), c.parameters.getValue('password', ''))
    if (isKnown) c.redirect(v.parse(WayBack, c.state.getValue('return')))
    else c.refuseForm({ password: 'refused' }, { omit: ['password'] })
  },
})
