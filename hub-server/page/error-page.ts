import { raw } from 'hono/html'
import type { AdmittedRequest } from '../container/request/portal-request.js'
import type { Template, TemplateContext } from '../definitions/page.js'
import { escapeText } from '../support/markup.js'
import { assets } from './assets.js'
import { assetUrl, nonceAttribute, stylesheetLinks } from './head.js'
import { navigationOf } from './navigation.js'
import { runTemplate } from './template.js'
import { defaultTemplate } from './theme/templates.js'
import { themeText } from './theme/texts.js'

/** As much of a request as is known when it fails. */
export type FailedRequest = Pick<AdmittedRequest, 'runtime' | 'exchange' | 'raw' | 'user' | 'locale'>

export interface Failure {
  status: number
  /** Names the cause, in English. */
  message?: string
  /** Set if the portal doesn't know where it is mounted, and so can link neither to its pages nor to its styles. */
  isAdrift?: boolean
}

const TITLES: Readonly<Record<number, string>> = { 401: 'login', 403: 'forbidden', 404: 'notFound', 503: 'unavailable' }

function toContext(
  request: FailedRequest,
  { status, message, isAdrift }: Failure,
): TemplateContext & { layout: string } {
  const { exchange, runtime, user, locale } = request
  const title = themeText(request, `error.${TITLES[status] ?? (status >= 500 ? 'server' : 'request')}`)
  const navigation = isAdrift ? [] : navigationOf(request)
  const theme = isAdrift
    ? `<style${nonceAttribute(exchange)}>${assets.css.content}</style>`
    : stylesheetLinks(exchange, [assetUrl(exchange, assets.css)])
  const cause = message ? `<p lang="en">${escapeText(message)}</p>` : ''
  const home = navigation[0]
    ? `<p><a href="${escapeText(navigation[0].url)}">${escapeText(themeText(request, 'error.home'))}</a></p>`
    : ''
  return {
    request: request.raw,
    user,
    locale,
    pathParameters: {},
    title,
    nonce: exchange.nonce,
    errorStatus: status,
    head: raw(
      `<title>${escapeText(title)}</title>${theme}${stylesheetLinks(exchange, runtime.options.stylesheets ?? [])}`,
    ),
    windows: [],
    window: () => '',
    layout: raw(`<div class="portal-error">${cause}<p class="portal-status">HTTP ${status}</p>${home}</div>`),
    messages: '',
    editor: '',
    navigation,
  }
}

/** In the portal's template, or in the theme if that template can't do without a page. */
export async function renderErrorPage(request: FailedRequest, failure: Failure): Promise<string> {
  const { runtime } = request
  const context = toContext(request, failure)
  const run = (template: Template): Promise<string> =>
    runTemplate(runtime, template, context, { where: 'the error page', required: `${context.layout}` })
  const inTheme = (): Promise<string> => run((page) => defaultTemplate(request, page))
  return runtime.options.template ? run(runtime.options.template).catch(inTheme) : inTheme()
}
