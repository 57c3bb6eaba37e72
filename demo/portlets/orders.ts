import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { summarize } from '../data/cart.js'
import { formatTime } from '../data/language.js'
import { readOrders } from '../data/orders.js'

const SHOWN = 10

export default definePortlet({
  name: 'orders',
  title: { en: 'Your orders', de: 'Ihre Bestellungen' },
  category: { en: 'Shop', de: 'Laden' },
  roles: ['member'],
  messages: {
    en: { none: 'You have ordered nothing yet.', shop: 'Visit the shop' },
    de: { none: 'Sie haben noch nichts bestellt.', shop: 'Zum Laden' },
  },
  // Handling an event is all it takes to be rendered again.
  events: { 'order.placed'() {} },
  async render(c) {
    const orders = c.user ? await readOrders(c.user) : []
    if (!orders.length)
      return html`<p class="empty">${c.message('none')} <a href="${c.pageUrl('/shop')}">${c.message('shop')}</a></p>`
    const items = orders.slice(0, SHOWN).map(({ id, time, quantities }) => {
      const { lines, total } = summarize(quantities, c.locale)
      return html`<li>
        <span class="grow">
          ${lines.map(({ quantity, name }) => `${quantity}\u00a0×\u00a0${name}`).join(', ')}
          <small>${id} · ${formatTime(time, c.locale)}</small>
        </span>
        <strong>${total}</strong>
      </li>`
    })
    return html`<ul class="lines">${items}</ul>`
  },
})
