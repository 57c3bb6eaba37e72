import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'

export default definePortlet({
  name: 'search',
  title: { en: 'Search', de: 'Suche' },
  messages: {
    en: { label: 'Search the catalogue', example: 'sun, pot, …', submit: 'Find' },
    de: { label: 'Im Sortiment suchen', example: 'Sonne, Topf, …', submit: 'Los' },
  },
  publicParameters: ['query', 'page'],
  render(c) {
    // The form's own field becomes the public parameter `query`. A new search starts on the first page.
    const { action, fields } = c.renderForm({ parameters: { page: undefined } })
    return html`<form class="row" role="search" method="get" action="${action}" data-portlet-autosubmit="300">
      ${fields}
      <input type="search" name="query" value="${c.state.getValue('query')}" aria-label="${c.message('label')}" placeholder="${c.message('example')}">
      <button>${c.message('submit')}</button>
    </form>`
  },
})
