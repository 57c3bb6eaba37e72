import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { clientScript } from '../parts/client-script.js'

/** Its client, clients/delivery.js, runs a partial action, as a framework with its own Ajax layer would. */
export default definePortlet({
  name: 'delivery',
  title: { en: 'Delivery', de: 'Lieferung' },
  messages: {
    en: {
      postcode: 'Postcode',
      check: 'Check',
      hint: 'Enter five digits to see how long delivery takes.',
      estimate: 'Delivery to {postcode} takes {days} working days.',
    },
    de: {
      postcode: 'Postleitzahl',
      check: 'Prüfen',
      hint: 'Geben Sie fünf Ziffern ein, um die Lieferzeit zu sehen.',
      estimate: 'Die Lieferung nach {postcode} dauert {days} Werktage.',
    },
  },
  render: (c) =>
    html`<form class="stack" id="${c.namespace}-form">
        <div class="row">
          <input name="postcode" inputmode="numeric" autocomplete="postal-code" aria-label="${c.message('postcode')}" placeholder="${c.message('postcode')}">
          <button>${c.message('check')}</button>
        </div>
        <output class="muted" name="answer"></output>
      </form>
      ${clientScript(c, 'delivery.js')}`,
  action(c) {
    const postcode = c.parameters.getValue('postcode', '').trim()
    if (/^\d{5}$/.test(postcode)) c.state.setValue('postcode', postcode)
    else c.state.remove('postcode')
  },
  renderData: true,
  resource(c) {
    const postcode = c.state.getValue('postcode')
    if (!postcode) return new Response(c.message('hint'))
    return new Response(c.message('estimate', { postcode, days: postcode < '5' ? 2 : 3 }))
  },
})
