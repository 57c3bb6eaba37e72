import { FAILURE_TEXTS, type FailureTexts } from '../../../hub-protocol/failure-texts.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import type { AdmittedRequest, PortalRequest } from '../../container/request/portal-request.js'
import { findMessage } from '../../definitions/localize.js'
import { oncePer } from '../../support/collections.js'
import { escapeText } from '../../support/markup.js'

/** The theme's own texts. The portal's `messages` translate them by these keys. */
const TEXTS: Readonly<Record<string, string>> = {
  'mode.config': 'Configure',
  'mode.edit_defaults': 'Defaults',
  'mode.edit_guest': 'Visitor defaults',
  'state.normal': 'Restore',
  'state.minimized': 'Minimize',
  'state.maximized': 'Maximize',
  'window.loading': 'Loading…',
  'window.failed': "This window can't be shown because of an error.",
  'window.unavailable': 'This window is unavailable at the moment.',
  'window.requestFailed': FAILURE_TEXTS.requestFailed,
  'window.notFound': FAILURE_TEXTS.notFound,
  'window.stale': 'This page is out of date. Save or copy what you have typed, and it loads again.',
  'window.close': 'Close',
  'window.upload': 'Upload',
  'page.skip': 'Skip to content',
  'page.navigation': 'Pages',
  'error.login': 'Log in first',
  'error.forbidden': "You don't have access to this",
  'error.notFound': 'Page not found',
  'error.request': "That didn't work",
  'error.unavailable': 'The portal is unavailable at the moment',
  'error.server': "The portal couldn't do that",
  'error.home': 'Go to the start page',
}

/** `mode.print_view` reads "Print view". */
const toLabel = (key: string): string =>
  key
    .replace(/^\w+\./, '')
    .replaceAll('_', ' ')
    .replace(/^./, (letter) => letter.toUpperCase())

/** What the theme needs to know of a request. */
export type Reader = Pick<AdmittedRequest, 'runtime' | 'locale'>

export function themeText({ runtime: { options }, locale }: Reader, key: string): string {
  return (options.messages && findMessage(options.messages, locale, key)) ?? getOwn(TEXTS, key) ?? toLabel(key)
}

/** Only what the site has translated. The hub knows the English texts itself. */
export function failureTextsOf({ runtime: { options }, locale }: AdmittedRequest): FailureTexts | undefined {
  const { messages } = options
  const found =
    messages && Object.keys(FAILURE_TEXTS).map((name) => [name, findMessage(messages, locale, `window.${name}`)])
  return found && Object.fromEntries(found.filter(([, text]) => text))
}

const ENGLISH_HTML = new Map(Object.entries(TEXTS).map(([key, text]) => [key, escapeText(text)]))
const translatedHtml = oncePer((_: PortalRequest) => new Map<string, string>())

/** Every window's frame needs the same few texts, so each is looked up and escaped once. */
export function themeHtml(request: PortalRequest, key: string): string {
  const english = !request.runtime.options.messages && ENGLISH_HTML.get(key)
  if (english) return english
  const known = translatedHtml(request)
  if (!known.has(key)) known.set(key, escapeText(themeText(request, key)))
  return known.get(key) as string
}
