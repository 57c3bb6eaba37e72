import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { formatPrice, translate } from '../data/language.js'
import { findProduct } from '../data/products.js'
import { field } from '../parts/field.js'
import { wholeNumber } from '../parts/whole-number.js'

const Purchase = v.object({ quantity: wholeNumber(1, 20, 'badQuantity') })

export default definePortlet({
  name: 'product',
  title: { en: 'Not found', de: 'Nicht gefunden' },
  messages: {
    en: {
      details: 'Details',
      quantity: 'Quantity',
      badQuantity: 'Choose from 1 to 20.',
      add: 'Add to cart',
      stock: '{stock} in stock',
      missing: "We don't sell this.",
      back: 'Back to the shop',
    },
    de: {
      details: 'Einzelheiten',
      quantity: 'Menge',
      badQuantity: 'Wählen Sie 1 bis 20.',
      add: 'In den Warenkorb',
      stock: '{stock} auf Lager',
      missing: 'Diesen Artikel führen wir nicht.',
      back: 'Zurück zum Laden',
    },
  },
  head(c) {
    const product = findProduct(c.pathParameters.sku)
    if (!product) return c.setStatus(404)
    c.setPageTitle(translate(product.name, c.locale))
    c.setTitle(c.message('details'))
    return html`<meta name="description" content="${translate(product.summary, c.locale)}">`
  },
  render(c) {
    const product = findProduct(c.pathParameters.sku)
    if (!product) return html`<p class="empty">${c.message('missing')} <a href="/shop">${c.message('back')}</a></p>`
    return html`<div class="product">
      <div class="picture" data-category="${product.category}" aria-hidden="true">${product.icon}</div>
      <form class="stack" method="post" action="${c.actionUrl()}">
        <p class="lead">${translate(product.summary, c.locale)}</p>
        <p class="row">
          <strong class="price">${formatPrice(product.cents, c.locale)}</strong>
          <span class="badge">${c.message('stock', { stock: product.stock })}</span>
        </p>
        ${field(c, 'quantity', (own) => html`<input ${own} type="number" value="${c.form.getValue('quantity', '1')}">`)}
        <button>${c.message('add')}</button>
        <a href="/shop?*.category=${product.category}">${c.message('back')}</a>
      </form>
    </div>`
  },
  async action(c) {
    const form = await c.bind(Purchase)
    if (form.ok) c.publish('cart.add', { sku: c.pathParameters.sku ?? '', quantity: form.value.quantity })
  },
})
