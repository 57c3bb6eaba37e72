import { html, raw } from 'hono/html'
import type { PortalRequest } from '../../container/request/portal-request.js'
import type { Column } from '../../definitions/checks/page.js'
import { localize } from '../../definitions/localize.js'
import type { TemplateContext } from '../../definitions/page.js'
import type { Awaitable, Markup } from '../../definitions/values.js'
import { themeText } from './texts.js'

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
const languageOf = (request: PortalRequest): string => (request.runtime.options.locales ? request.locale : 'en')

const directionOf = (language: string): string =>
  /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/i.test(language) ? 'rtl' : 'ltr'

function documentOf(request: PortalRequest, page: TemplateContext, body: Awaitable<Markup>): Awaitable<Markup> {
  const language = languageOf(request)
  return html`<html lang="${language}" dir="${directionOf(language)}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${page.head}</head>${body}</html>`
}

function siteHeader(request: PortalRequest, { navigation }: TemplateContext): Awaitable<Markup> {
  const name = localize(request.runtime.options.title, request.locale)
  if (!name && navigation.length < 2) return
  const links = navigation.map(
    ({ title, url, current }) => html`<a href="${url}"${current && raw(' aria-current="page"')}>${title}</a>`,
  )
  const menu = navigation.length > 1 && html`<nav aria-label="${themeText(request, 'page.navigation')}">${links}</nav>`
  return html`<header class="portal-header"><a class="portal-skip" href="#portal-main">${themeText(request, 'page.skip')}</a>${name && html`<span class="portal-name">${name}</span>`}${menu}</header>`
}

export const defaultTemplate = (request: PortalRequest, page: TemplateContext): Awaitable<Markup> =>
  documentOf(
    request,
    page,
    html`<body class="portal">${siteHeader(request, page)}<main class="portal-main" id="portal-main"><h1 class="portal-title">${page.title}</h1>${page.layout}</main></body>`,
  )

/** The one window, and nothing of the theme. */
export const printTemplate = (request: PortalRequest, page: TemplateContext): Awaitable<Markup> =>
  documentOf(request, page, html`<body class="portal-print"><main>${page.windows.map(page.window)}</main></body>`)
