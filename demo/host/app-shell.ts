import { Hono } from 'hono'
import { html } from 'hono/html'
import { translate } from '../data/language.js'
import { commonHead } from '../parts/document.js'

const NO_SCRIPT = {
  en: 'The app needs JavaScript. The shop works without it.',
  de: 'Die App braucht JavaScript. Der Laden kommt ohne aus.',
}

/** The single-page app's empty document. It is no portal page: the app calls `connect`. */
export const appShell = new Hono().get('/*', (c) =>
  c.html(html`<!doctype html>
    <html lang="${c.get('language')}">
      <head>
        ${commonHead}
        <title>Greenhouse App</title>
        <link rel="stylesheet" href="/_hub/portlet-hub.css">
        <link rel="stylesheet" href="${import.meta.resolve('../styles/site.css')}">
        <script type="module" src="${import.meta.resolve('../browser/app.client.tsx')}" nonce="${c.get('secureHeadersNonce')}"></script>
      </head>
      <body class="portal">
        <noscript><p class="empty"><a href="/shop">${translate(NO_SCRIPT, c.get('language'))}</a></p></noscript>
        <div id="app"></div>
      </body>
    </html>`),
)
