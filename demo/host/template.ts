import { html, raw } from 'hono/html'
import type { Template } from 'portlet-hub/server'
import { type Text, translate } from '../data/language.js'
import { brand, commonHead } from '../parts/document.js'

const TEXTS = {
  skip: { en: 'Skip to content', de: 'Zum Inhalt' },
  pages: { en: 'Pages', de: 'Seiten' },
  footer: {
    en: 'A demo of portlet-hub. Nothing here is for sale.',
    de: 'Eine Demo von portlet-hub. Hier wird nichts verkauft.',
  },
}

/** What each page shows of the package, by the first segment of its path. */
const INTRODUCTIONS: Record<string, Text> = {
  shop: {
    en: 'Plain links and forms, rendered on the server. They update in place, and work without JavaScript too.',
    de: 'Schlichte Links und Formulare vom Server. Sie aktualisieren sich an Ort und Stelle und gehen auch ohne JavaScript.',
  },
  planner: {
    en: 'Classic JSR 362 clients in script tags. Size your bed, and pick some crops.',
    de: 'Klassische JSR-362-Clients in Script-Tags. Beet abmessen und Gemüse wählen.',
  },
  dashboard: {
    en: 'Your own windows, in your own order, with settings that are stored.',
    de: 'Ihre eigenen Fenster in Ihrer eigenen Reihenfolge, mit gespeicherten Einstellungen.',
  },
}

/** The default theme's classes, with a logo, a link to the app and a footer added. */
export const template: Template = (page) => {
  const links = [...page.navigation, { title: 'App', url: '/app', current: false }]
  const introduction = !page.errorStatus && INTRODUCTIONS[new URL(page.request.url).pathname.split('/')[1] ?? '']
  return html`<html lang="${page.locale}">
    <head>
      ${commonHead} ${page.head}
    </head>
    <body class="portal">
      <header class="portal-header">
        <a class="portal-skip" href="#main">${translate(TEXTS.skip, page.locale)}</a>
        ${brand}
        <nav aria-label="${translate(TEXTS.pages, page.locale)}">
          ${links.map(({ title, url, current }) => html`<a href="${url}" ${current && raw('aria-current="page"')}>${title}</a>`)}
        </nav>
        ${page.window('account')}
      </header>
      <main class="portal-main" id="main">
        <h1 class="portal-title">${page.title}</h1>
        ${introduction && html`<p class="introduction">${translate(introduction, page.locale)}</p>`}
        ${page.editor} ${page.layout}
      </main>
      <footer class="site-footer">${translate(TEXTS.footer, page.locale)}</footer>
    </body>
  </html>`
}

/** The texts that the portal itself puts in windows. It has English built in. */
export const themeMessages = {
  de: {
    'mode.view': 'Ansicht',
    'mode.edit': 'Anpassen',
    'mode.help': 'Hilfe',
    'mode.config': 'Einrichten',
    'state.normal': 'Wiederherstellen',
    'state.minimized': 'Minimieren',
    'state.maximized': 'Maximieren',
    'window.loading': 'Wird geladen …',
    'window.failed': 'Dieses Fenster kann wegen eines Fehlers nicht angezeigt werden.',
    'window.unavailable': 'Dieses Fenster ist zurzeit nicht verfügbar.',
    'window.requestFailed': 'Das hat nicht geklappt.',
    'window.notFound': 'Das gibt es nicht, oder nicht mehr.',
    'window.upload': 'Hochladen',
    'editor.open': 'Seite bearbeiten',
    'editor.done': 'Fertig',
    'editor.own': 'Ihre Änderungen werden sofort gespeichert, und nur Sie sehen sie.',
    'editor.reset': 'Seite zurücksetzen',
    'editor.add': '{title} hinzufügen',
    'editor.remove': '{title} entfernen',
    'error.notFound': 'Seite nicht gefunden',
    'error.forbidden': 'Dafür fehlt Ihnen die Berechtigung',
    'error.home': 'Zur Startseite',
  },
}
