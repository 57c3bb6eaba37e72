// biome-ignore-all format: the example stays as it is written
// biome-ignore-all lint/correctness/noUnusedFunctionParameters: likewise
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'

declare module 'portlet-hub/server' {
  interface PortletEvents { 'cart.add': { sku: string } }   // optional; other names carry `unknown`
}

const catalog = definePortlet({
  name: 'catalog',
  title: 'Catalog',
  publicParameters: ['category'],            // or { localName: 'sharedName' }
  preferences: { pageSize: ['10'], region: { values: ['eu'], readOnly: true } },
  render: {                                   // the keys declare the portlet modes
    view: (c) => html`
      <a href="${c.renderUrl({ parameters: { page: '2' } })}">Next</a>
      <form method="post" action="${c.actionUrl({ name: 'add' })}"><button name="sku" value="A1">Add</button></form>`,
    edit: (c) => html`…`,
  },
  action: {
    add(c) { c.publish('cart.add', { sku: c.parameters.getValue('sku', '') }) },
  },
})

const cart = definePortlet({
  name: 'cart',
  events: { 'cart.add': (c, { sku }) => c.state.setValue('last', sku) },
  resource: (c) => Response.json({ last: c.state.getValue('last') }),
  render: (c) => html`<p id="${c.namespace}-last">${c.state.getValue('last')}</p>`,
})

const portal = createPortal({ pages: [{ path: '/shop', title: 'Shop', windows: { catalog, cart } }] })
export default new Hono().route('/portal', portal.app)
