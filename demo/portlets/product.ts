import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { formatPrice, translate } from '../data/language.js'
import { findProduct } from '../data/products.js'
import { picture } from '../parts/picture.js'
import { wholeNumber } from '../parts/whole-number.js'

const Purchase = v.object({ quantity: wholeNumber(1, 20, 'badQuantity') })

export default definePortlet({
  name: 'product',
  title: { en: 'Details', de: 'Einzelheiten' },
  messages: {
    en: {
      quantity: 'Quantity',
      badQuantity: 'Choose from 1 to 20.',
      add: 'Add to cart',
      stock: '{stock} in stock',
      added: 'It is in your cart.',
      back: 'Back to the shop',
    },
    de: {
      quantity: 'Menge',
      badQuantity: 'Wählen Sie 1 bis 20.',
      add: 'In den Warenkorb',
      stock: '{stock} auf Lager',
      added: 'Es liegt im Warenkorb.',
      back: 'Zurück zum Laden',
    },
  },
  load: (c) => findProduct(c.pathParameters.sku) ?? c.notFound(),
  head(c) {
    c.setPageTitle(translate(c.record.name, c.locale))
    return html`<meta name="description" content="${translate(c.record.summary, c.locale)}">`
  },
  render(c) {
    const { sku, category, summary, cents, stock } = c.record
    const form = c.formFor(Purchase, { quantity: 1 })
    return html`<div class="product">
      <div class="picture" data-category="${category}">${picture(sku)}</div>
      <form class="stack" ${form.attributes}>
        <p class="lead">${translate(summary, c.locale)}</p>
        <p class="row">
          <strong class="price">${formatPrice(cents, c.locale)}</strong>
          <span class="badge">${c.message('stock', { stock })}</span>
        </p>
        ${form.input('quantity', c.message('quantity'), { type: 'number' })}
        <button>${c.message('add')}</button>
        <a href="${c.backUrl('/shop', { parameters: { category } })}">${c.message('back')}</a>
      </form>
    </div>`
  },
  async action(c) {
    const form = await c.bind(Purchase)
    if (!form.ok) return
    c.publish('cart.add', { sku: c.record.sku, quantity: form.value.quantity })
    c.flash(c.message('added'), 'success')
  },
})
