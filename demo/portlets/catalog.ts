import { html } from 'hono/html'
import { definePortlet, type RenderContext } from 'portlet-hub/server'
import * as v from 'valibot'
import { formatPrice, translate } from '../data/language.js'
import { findProduct, type Product, searchProducts } from '../data/products.js'
import { picture } from '../parts/picture.js'
import { wholeNumber } from '../parts/whole-number.js'

const PAGE_SIZE = 6

const Query = v.object({
  query: v.optional(v.string()),
  category: v.optional(v.string()),
  page: v.optional(wholeNumber(1, 1000), 1),
})

function card(c: RenderContext, product: Product) {
  const name = translate(product.name, c.locale)
  return html`<li class="card" id="${c.namespace}-${product.sku}">
    <div class="picture" data-category="${product.category}">${picture(product.sku)}</div>
    <h3><a href="${c.pageUrl('/products/:sku', { pathParameters: { sku: product.sku }, back: true })}">${name}</a></h3>
    <p class="muted">${translate(product.summary, c.locale)}</p>
    <form class="row spread" method="post" action="${c.actionUrl({ name: 'add' })}">
      <strong>${formatPrice(product.cents, c.locale)}</strong>
      <button name="sku" value="${product.sku}" aria-label="${c.message('add')}: ${name}">${c.message('add')}</button>
    </form>
  </li>`
}

function pager(c: RenderContext, page: number, pages: number) {
  const links = Array.from({ length: pages }, (_, index) => {
    const url = c.renderUrl({ parameters: { page: index ? index + 1 : undefined } })
    return html`<a href="${url}" aria-current="${String(index + 1 === page)}">${index + 1}</a>`
  })
  return pages > 1 && html`<nav class="pills" aria-label="${c.message('pages')}">${links}</nav>`
}

export default definePortlet({
  name: 'catalog',
  title: { en: 'Catalogue', de: 'Sortiment' },
  messages: {
    en: {
      add: 'Add',
      added: '{name} is in your cart.',
      pages: 'Catalogue pages',
      range: '{from}–{to} of {count}',
      none: 'Nothing matches that search.',
    },
    de: {
      add: 'Kaufen',
      added: '{name} liegt im Warenkorb.',
      pages: 'Katalogseiten',
      range: '{from}–{to} von {count}',
      none: 'Dazu gibt es keine Treffer.',
    },
  },
  publicParameters: ['category', 'query', 'page'],
  render(c) {
    const { query, category, page: wanted } = c.readState(Query)
    const found = searchProducts(c.locale, query, category)
    if (!found.length) return html`<p class="empty">${c.message('none')}</p>`
    const pages = Math.ceil(found.length / PAGE_SIZE)
    const page = Math.min(wanted, pages)
    const start = (page - 1) * PAGE_SIZE
    const shown = found.slice(start, start + PAGE_SIZE)
    const range = c.message('range', { from: start + 1, to: start + shown.length, count: found.length })
    return html`<ul class="cards">${shown.map((product) => card(c, product))}</ul>
      <div class="row spread"><span class="muted" role="status">${range}</span>${pager(c, page, pages)}</div>`
  },
  action: {
    // The catalogue knows nothing of the cart. Any window on the page may handle the event.
    add(c) {
      const { sku, name } = findProduct(c.parameters.getValue('sku', '')) ?? c.notFound()
      c.publish('cart.add', { sku, quantity: 1 })
      // On a phone, the cart is out of sight.
      c.flash(c.message('added', { name: translate(name, c.locale) }), 'success')
    },
  },
})
