import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { clientScript } from '../parts/client-script.js'
import { wholeNumber } from '../parts/whole-number.js'

/** Packets by SKU. */
const Plan = v.record(v.string(), wholeNumber(1, 99, 'badPackets'))

/** Its client, clients/plan.js, collects client events and sends the form as an action. */
export default definePortlet({
  name: 'plan',
  title: { en: 'Sowing plan', de: 'Aussaatplan' },
  messages: {
    en: {
      empty: 'Pick a crop to see how many packets it takes.',
      packets: 'packets',
      lock: 'Lock the plan',
      buy: 'Add to cart',
    },
    de: {
      empty: 'Wählen Sie ein Gemüse, um die Zahl der Tüten zu sehen.',
      packets: 'Tüten',
      lock: 'Plan sperren',
      buy: 'In den Warenkorb',
    },
  },
  render: (c) =>
    html`<form class="stack plan" id="${c.namespace}-form" method="post">
        <ul class="lines"></ul>
        <p class="empty">${c.message('empty')}</p>
        <p class="portlet-field-error" role="alert"></p>
        <div class="row spread">
          <label class="row"><input type="checkbox" autocomplete="off"> ${c.message('lock')}</label>
          <button>${c.message('buy')}</button>
        </div>
        <template>
          <li><label class="row grow"><span class="grow"></span><input type="number" min="1" max="99" required> ${c.message('packets')}</label></li>
        </template>
      </form>
      ${clientScript(c, 'plan.js')}`,
  action: {
    async buy(c) {
      const form = await c.bind(Plan)
      if (form.ok) for (const [sku, quantity] of Object.entries(form.value)) c.publish('cart.add', { sku, quantity })
    },
  },
})
