import { html } from 'hono/html'
import { definePortlet, type PortletContext } from 'portlet-hub/server'
import { announce } from '../data/activity.js'
import { type Quantities, summarize } from '../data/cart.js'
import { placeOrder } from '../data/orders.js'
import { findProduct } from '../data/products.js'
import { picture } from '../parts/picture.js'

// In the application's scope, every cart window shows the same cart, on whatever page.
const readCart = (c: PortletContext): Quantities => c.session.get<Quantities>('cart', 'application') ?? {}

export default definePortlet({
  name: 'cart',
  title: { en: 'Cart', de: 'Warenkorb' },
  category: { en: 'Shop', de: 'Laden' },
  messages: {
    en: { empty: 'Your cart is empty.', remove: 'Remove', order: 'Order', placed: 'Thank you! Your order is {id}.' },
    de: {
      empty: 'Ihr Warenkorb ist leer.',
      remove: 'Entfernen',
      order: 'Bestellen',
      placed: 'Danke! Ihre Bestellung: {id}.',
    },
  },
  events: {
    'cart.add'(c, { sku, quantity }) {
      if (!findProduct(sku)) return
      const cart = readCart(c)
      c.session.set('cart', { ...cart, [sku]: (cart[sku] ?? 0) + quantity }, 'application')
    },
  },
  action: {
    remove(c) {
      const cart = readCart(c)
      delete cart[c.parameters.getValue('sku', '')]
      c.session.set('cart', cart, 'application')
    },
    async order(c) {
      // A visitor is sent to the login, and their cart follows them.
      if (!(await c.authenticate()) || !c.user) return
      const cart = readCart(c)
      if (!Object.keys(cart).length) return
      const { id } = await placeOrder(c.user, cart)
      c.session.remove('cart', 'application')
      c.flash(c.message('placed', { id }), 'success')
      c.publish('order.placed', { id })
      await announce(c, 'order', { id, user: c.user.id })
    },
  },
  render(c) {
    const { lines, total } = summarize(readCart(c), c.locale)
    if (!lines.length) return html`<p class="empty">${c.message('empty')}</p>`
    const items = lines.map(
      ({ sku, name, quantity, price }) => html`<li>
        ${picture(sku)}
        <span class="grow">${quantity} × ${name}</span> ${price}
        <button class="quiet icon" name="sku" value="${sku}" aria-label="${c.message('remove')}: ${name}">×</button>
      </li>`,
    )
    return html`<form method="post" action="${c.actionUrl({ name: 'remove' })}"><ul class="lines">${items}</ul></form>
      <form class="row spread total" method="post" action="${c.actionUrl({ name: 'order' })}">
        <strong role="status">${total}</strong>
        <button>${c.message('order')}</button>
      </form>`
  },
  // The single-page app draws the cart itself, from this JSON, which comes with every action that affects the cart.
  renderData: true,
  resource: (c) => Response.json(summarize(readCart(c), c.locale)),
})
