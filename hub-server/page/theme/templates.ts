import { html, raw } from 'hono/html'
import type { Column } from '../../../hub-protocol/messages.js'
import { localize } from '../../definitions/localize.js'
import type { NavigationItem, TemplateContext } from '../../definitions/page.js'
import type { Awaitable, Markup } from '../../definitions/values.js'
import { type Reader, themeText } from './texts.js'

/** Rows and columns that have no markup are left out. Widths are attributes, since a strict CSP allows no inline style. */
export function layOut(rows: readonly Column[][], htmlOf: (id: string) => string): string {
  let markup = ''
  for (const row of rows) {
    let columns = ''
    for (const { windows, width } of row) {
      let frames = ''
      for (const id of windows) frames += htmlOf(id)
      if (frames) columns += `<div class="portal-column" data-width="${width}">${frames}</div>`
    }
    if (columns) markup += `<div class="portal-row">${columns}</div>`
  }
  return `<div class="portal-layout">${markup}</div>`
}

/** Unless the site names its locales, nothing says that its texts are in the browser's language. */
const languageOf = (request: Reader): string => (request.runtime.options.locales ? request.locale : 'en')

const directionOf = (language: string): string =>
  /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/i.test(language) ? 'rtl' : 'ltr'

function documentOf(request: Reader, page: TemplateContext, body: Awaitable<Markup>): Awaitable<Markup> {
  const language = languageOf(request)
  return html`<html lang="${language}" dir="${directionOf(language)}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${page.head}</head>${body}</html>`
}

function menu(label: string, items: readonly NavigationItem[]): Awaitable<Markup> {
  const links = items.map(({ title, url, current, containsCurrent }) => {
    const mark = current ? ' aria-current="page"' : containsCurrent && ' aria-current="true"'
    return html`<a href="${url}"${mark && raw(mark)}>${title}</a>`
  })
  return html`<nav aria-label="${label}">${links}</nav>`
}

/** A row of child pages for each page on the way to the current one, so that no menu has to open. */
function submenus(items: readonly NavigationItem[]): Awaitable<Markup> {
  const { title, children } = items.find(({ current, containsCurrent }) => current || containsCurrent) ?? {}
  return children && html`<div class="portal-subnav">${menu(title ?? '', children)}</div>${submenus(children)}`
}

function siteHeader(request: Reader, page: TemplateContext): Awaitable<Markup> {
  const { title, header = [] } = request.runtime.options
  const { navigation } = page
  const name = localize(title, request.locale)
  const hasMenu = navigation.length > 1 || !!navigation[0]?.children
  const windows = header.filter((id) => page.windows.includes(id)).map(page.window)
  if (!name && !hasMenu && !windows.length) return
  const skip = html`<a class="portal-skip" href="#portal-main">${themeText(request, 'page.skip')}</a>`
  return html`<header class="portal-header">${skip}${name && html`<span class="portal-name">${name}</span>`}${hasMenu && menu(themeText(request, 'page.navigation'), navigation)}${windows.length > 0 && html`<div class="portal-tools">${windows}</div>`}${submenus(navigation)}</header>`
}

export const defaultTemplate = (request: Reader, page: TemplateContext): Awaitable<Markup> =>
  documentOf(
    request,
    page,
    html`<body class="portal">${siteHeader(request, page)}<main class="portal-main" id="portal-main"><h1 class="portal-title">${page.title}</h1>${page.editor}${page.layout}</main></body>`,
  )

/** The one window, and nothing of the theme. */
export const printTemplate = (request: Reader, page: TemplateContext): Awaitable<Markup> =>
  documentOf(request, page, html`<body class="portal-print"><main>${page.windows.map(page.window)}</main></body>`)
