import { html } from 'hono/html'
import { definePortlet, type ResourceContext } from 'portlet-hub/server'
import * as v from 'valibot'
import { translate } from '../data/language.js'
import { products } from '../data/products.js'
import { clientScript } from '../parts/client-script.js'
import { picture } from '../parts/picture.js'
import { wholeNumber } from '../parts/whole-number.js'

const Bed = v.object({ length: v.optional(wholeNumber(60, 400), 240), width: v.optional(wholeNumber(60, 400), 120) })

function rows(c: ResourceContext) {
  const { length, width } = c.readState(Bed)
  return products.map(({ sku, name, sowing }) => {
    if (!sowing) return ''
    const plants = Math.floor(length / sowing.spacing) * Math.floor(width / sowing.spacing)
    const packets = Math.ceil(plants / sowing.plants)
    const title = translate(name, c.locale)
    return html`<tr>
      <th scope="row">${picture(sku)} ${title}</th>
      <td>${plants}</td>
      <td>
        <button type="button" data-sku="${sku}" data-name="${title}" data-packets="${packets}"
          aria-label="${c.message('pick')}: ${title}">${c.message('pick')}</button>
      </td>
    </tr>`
  })
}

/** Its client, clients/sowing.js, fetches the rows whenever the bed's public parameters change. */
export default definePortlet({
  name: 'sowing',
  title: { en: 'What fits', de: 'Was hineinpasst' },
  messages: {
    en: { crop: 'Crop', plants: 'Plants', plan: 'Plan', pick: 'Pick' },
    de: { crop: 'Gemüse', plants: 'Pflanzen', plan: 'Plan', pick: 'Wählen' },
  },
  publicParameters: ['length', 'width'],
  render: (c) =>
    html`<table class="figures">
        <thead><tr>${['crop', 'plants', 'plan'].map((key) => html`<th scope="col">${c.message(key)}</th>`)}</tr></thead>
        <tbody id="${c.namespace}-rows"></tbody>
      </table>
      ${clientScript(c, 'sowing.js')}`,
  resource: {
    rows: async (c) =>
      new Response(await html`${rows(c)}`, { headers: { 'content-type': 'text/html; charset=utf-8' } }),
  },
})
