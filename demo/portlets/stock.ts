import { html } from 'hono/html'
import { type ActionContext, definePortlet, type RenderContext } from 'portlet-hub/server'
import * as v from 'valibot'
import { translate } from '../data/language.js'
import { products } from '../data/products.js'
import { picture } from '../parts/picture.js'
import { wholeNumber } from '../parts/whole-number.js'

const Own = v.object({ threshold: wholeNumber(1, 100, 'badThreshold') })
const Shared = v.object({ ...Own.entries, notice: v.pipe(v.string('badNotice'), v.maxLength(200, 'badNotice')) })

function view(c: RenderContext) {
  const threshold = Number(c.preferences.getValue('threshold'))
  const notice = c.preferences.getValue('notice')
  const low = products.filter(({ stock }) => stock < threshold).sort((a, b) => a.stock - b.stock)
  const items = low.map(
    ({ sku, name, stock }) => html`<li>
      ${picture(sku)}
      <a class="grow" href="${c.pageUrl('/products/:sku', { pathParameters: { sku } })}">${translate(name, c.locale)}</a>
      <meter max="${threshold}" value="${stock}" aria-hidden="true"></meter> ${c.message('left', { stock })}
    </li>`,
  )
  return html`${notice && html`<p class="notice">${notice}</p>`}
    <p class="muted">${c.message('below', { threshold })}</p>
    <ul class="lines">${items}</ul>`
}

/** One form for both modes. The mode decides whose preferences it reads and stores. */
function settings(c: RenderContext) {
  const form = c.formFor(Shared, c.preferences.getMap(), { name: 'save' })
  return html`<form class="stack" ${form.attributes}>
    <p class="muted">${c.message(c.state.portletMode)}</p>
    ${form.input('threshold', c.message('threshold'), { type: 'number' })}
    ${!c.preferences.isReadOnly('notice') && form.input('notice', c.message('notice'))}
    <div class="row">
      <button>${c.message('save')}</button>
      <button class="quiet" formaction="${c.actionUrl({ name: 'reset' })}">${c.message('reset')}</button>
    </div>
  </form>`
}

async function finish(c: ActionContext): Promise<void> {
  await c.preferences.store()
  c.state.setPortletMode('view')
}

export default definePortlet({
  name: 'stock',
  title: { en: 'Low stock', de: 'Knapper Bestand' },
  category: { en: 'Team', de: 'Team' },
  roles: ['member'],
  messages: {
    en: {
      below: 'Products with fewer than {threshold} in stock.',
      left: '{stock} left',
      edit: 'This setting is yours alone.',
      config: 'These settings are for everyone. A member’s own threshold goes first.',
      threshold: 'Warn below',
      badThreshold: 'Choose from 1 to 100.',
      notice: 'Notice for the team',
      badNotice: 'Write 200 characters at most.',
      save: 'Save',
      reset: 'Reset',
    },
    de: {
      below: 'Artikel mit weniger als {threshold} Stück auf Lager.',
      left: 'noch {stock}',
      edit: 'Diese Einstellung gilt nur für Sie.',
      config: 'Diese Einstellungen gelten für alle. Die eigene Schwelle eines Mitglieds geht vor.',
      threshold: 'Warnen unter',
      badThreshold: 'Wählen Sie 1 bis 100.',
      notice: 'Hinweis für das Team',
      badNotice: 'Schreiben Sie höchstens 200 Zeichen.',
      save: 'Speichern',
      reset: 'Zurücksetzen',
    },
  },
  // A read-only name can be changed in `config` mode only, which is for administrators.
  preferences: { threshold: ['10'], notice: { values: [''], readOnly: true } },
  render: { view, edit: settings, config: settings },
  action: {
    async save(c) {
      const form = await c.bind(c.preferences.isReadOnly('notice') ? Own : Shared)
      if (!form.ok) return
      for (const [name, value] of Object.entries(form.value)) c.preferences.setValue(name, String(value))
      await finish(c)
    },
    async reset(c) {
      for (const name of c.preferences.getNames()) if (!c.preferences.isReadOnly(name)) c.preferences.reset(name)
      await finish(c)
    },
  },
})
