import { html } from 'hono/html'
import { definePortlet, type PortletContext } from 'portlet-hub/server'
import { translate } from '../data/language.js'
import { CATEGORIES, searchProducts } from '../data/products.js'

export interface Category {
  /** "Everything" has none. */
  id?: string
  name: string
}

const listCategories = (c: PortletContext): Category[] => [
  { name: c.message('all') },
  ...Object.entries(CATEGORIES).map(([id, name]) => ({ id, name: translate(name, c.locale) })),
]

export default definePortlet({
  name: 'categories',
  title: { en: 'Categories', de: 'Kategorien' },
  messages: { en: { all: 'Everything' }, de: { all: 'Alles' } },
  publicParameters: ['category', 'query', 'page'],
  render(c) {
    const chosen = c.state.getValue('category') ?? undefined
    const items = listCategories(c).map(
      ({ id, name }) => html`<li>
        <a href="${c.renderUrl({ parameters: { category: id, page: undefined } })}" aria-current="${String(id === chosen)}">
          ${name} <span class="muted">${searchProducts(c.locale, c.state.getValue('query'), id).length}</span>
        </a>
      </li>`,
    )
    return html`<ul class="menu">${items}</ul>`
  },
  // For the single-page app, which draws its own buttons.
  resource: (c) => Response.json(listCategories(c)),
})
