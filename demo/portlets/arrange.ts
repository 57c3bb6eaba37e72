import { html } from 'hono/html'
import { type ActionContext, definePortlet, type RenderContext } from 'portlet-hub/server'
import { CHOICES, changeDashboard, readDashboard } from '../data/dashboards.js'

const chosen = (c: ActionContext): string => c.parameters.getValue('name', '')

const move = (step: number) => (c: ActionContext) =>
  changeDashboard(c.user, (names) => {
    const from = names.indexOf(chosen(c))
    return from < 0 ? names : names.toSpliced(from, 1).toSpliced(Math.max(from + step, 0), 0, chosen(c))
  })

const button = (c: RenderContext, action: string, name: string, sign: string, disabled = false) =>
  html`<button class="quiet icon" formaction="${c.actionUrl({ name: action })}" name="name" value="${name}"
    aria-label="${c.message(action)}: ${c.message(name)}" ${disabled && 'disabled'}>${sign}</button>`

/** The page's `windows` and `layout` read what this portlet writes. When they change, the hub loads the page anew. */
export default definePortlet({
  name: 'arrange',
  title: { en: 'Your windows', de: 'Ihre Fenster' },
  roles: ['member'],
  messages: {
    en: {
      up: 'Move up',
      down: 'Move down',
      remove: 'Remove',
      add: 'Add',
      feed: 'Live feed',
      stock: 'Low stock',
      orders: 'Your orders',
      cart: 'Cart',
      clinic: 'Plant clinic',
    },
    de: {
      up: 'Nach oben',
      down: 'Nach unten',
      remove: 'Entfernen',
      add: 'Hinzufügen',
      feed: 'Liveticker',
      stock: 'Knapper Bestand',
      orders: 'Ihre Bestellungen',
      cart: 'Warenkorb',
      clinic: 'Pflanzenklinik',
    },
  },
  async render(c) {
    const names = await readDashboard(c.user)
    const shown = names.map(
      (name, index) => html`<li>
        <span class="grow">${c.message(name)}</span>
        ${button(c, 'up', name, '↑', index === 0)} ${button(c, 'down', name, '↓', index === names.length - 1)}
        ${button(c, 'remove', name, '×')}
      </li>`,
    )
    const spare = CHOICES.filter((name) => !names.includes(name)).map(
      (name) => html`<li><span class="grow muted">${c.message(name)}</span>${button(c, 'add', name, '+')}</li>`,
    )
    return html`<form method="post"><ul class="lines">${shown}${spare}</ul></form>`
  },
  action: {
    add: (c) => changeDashboard(c.user, (names) => [...names, chosen(c)]),
    remove: (c) => changeDashboard(c.user, (names) => names.filter((name) => name !== chosen(c))),
    up: move(-1),
    down: move(1),
  },
})
