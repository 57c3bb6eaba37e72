import { html } from 'hono/html'
import { definePortlet, type RenderContext } from 'portlet-hub/server'

const YEAR_SECONDS = 365 * 24 * 60 * 60

// A new language changes the whole document, so this form leaves the hub out.
const languageSwitch = (c: RenderContext) =>
  html`<form method="post" action="${c.actionUrl({ name: 'language' })}" data-portlet-reload>
    <button class="quiet" name="language" value="${c.message('otherCode')}" lang="${c.message('otherCode')}">${c.message('other')}</button>
  </form>`

const logOut = (c: RenderContext) =>
  html`<form class="row" method="post" action="${c.actionUrl({ name: 'logout' })}">
    <span class="badge">${c.user?.id}</span>
    <button class="quiet">${c.message('logOut')}</button>
  </form>`

const logIn = (c: RenderContext) =>
  html`<a class="button" href="${c.renderUrl({ authenticated: true })}">${c.message('logIn')}</a>`

export default definePortlet({
  name: 'account',
  title: { en: 'Account', de: 'Konto' },
  messages: {
    en: { logIn: 'Log in', logOut: 'Log out', other: 'Deutsch', otherCode: 'de' },
    de: { logIn: 'Anmelden', logOut: 'Abmelden', other: 'English', otherCode: 'en' },
  },
  render: (c) => html`<div class="row">${languageSwitch(c)} ${c.user ? logOut(c) : logIn(c)}</div>`,
  action: {
    language(c) {
      c.setCookie('language', c.parameters.getValue('language', ''), { maxAge: YEAR_SECONDS, sameSite: 'Lax' })
    },
    async logout(c) {
      await c.logout()
      c.redirect(c.pageUrl('/shop', { back: false }))
    },
  },
})
