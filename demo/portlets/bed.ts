import { html } from 'hono/html'
import { definePortlet, type RenderContext } from 'portlet-hub/server'
import { clientScript } from '../parts/client-script.js'

const slider = (c: RenderContext, name: string, most: number, value: number) =>
  html`<div class="portlet-field">
    <label for="${c.namespace}-${name}">${c.message(name)}: <span data-shows="${name}">${value}</span> cm</label>
    <input id="${c.namespace}-${name}" name="${name}" type="range" min="60" max="${most}" step="20" value="${value}">
  </div>`

/** All of its state changes happen in the browser, with no request: see clients/bed.js. */
export default definePortlet({
  name: 'bed',
  title: { en: 'Your bed', de: 'Ihr Beet' },
  modes: ['view', 'help'],
  messages: {
    en: {
      length: 'Length',
      width: 'Width',
      reset: 'Reset',
      tips: 'Tips',
      enlarge: 'Enlarge',
      help: 'Keep a bed under 140 cm wide, so that you can reach its middle without stepping on the soil.',
    },
    de: {
      length: 'Länge',
      width: 'Breite',
      reset: 'Zurücksetzen',
      tips: 'Tipps',
      enlarge: 'Vergrößern',
      help: 'Bleiben Sie unter 140 cm Breite, dann erreichen Sie die Mitte, ohne das Beet zu betreten.',
    },
  },
  publicParameters: ['length', 'width'],
  render: (c) =>
    html`<form class="stack" id="${c.namespace}-form">
        <svg class="bed" viewBox="-90 -50 420 220" aria-hidden="true">
          <pattern id="${c.namespace}-rows" width="20" height="20" patternUnits="userSpaceOnUse">
            <rect width="20" height="20" /><circle cx="10" cy="10" r="4" />
          </pattern>
          <rect data-bed width="240" height="120" rx="6" fill="url(#${c.namespace}-rows)" />
        </svg>
        ${slider(c, 'length', 400, 240)} ${slider(c, 'width', 200, 120)}
        <p class="notice" data-help hidden>${c.message('help')}</p>
        <div class="row wrap">
          ${['tips', 'enlarge', 'reset'].map((name) => html`<button type="button" name="${name}">${c.message(name)}</button>`)}
        </div>
      </form>
      ${clientScript(c, 'bed.js')}`,
})
