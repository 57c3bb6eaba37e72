import { followLink } from '../../hub-protocol/link.js'
import { CONTROL, encodeState, isHubKey } from '../../hub-protocol/page-url.js'
import { formatQuery, joinQueries } from '../../hub-protocol/query.js'
import { FORM_FIELD } from '../../hub-protocol/request.js'
import { formAttribute } from '../forms.js'
import type { Page } from '../page.js'
import { all } from './elements.js'

/** Gives the URL if it leads to this page. */
export function toPageUrl(page: Page, text: string): URL | undefined {
  if (!URL.canParse(text, document.baseURI)) return
  const url = new URL(text, document.baseURI)
  const own = new URL(page.description.url, location.href)
  if (url.origin === own.origin && url.pathname === own.pathname) return url
}

/** Gives a link's query the present page state, and leaves its own change, and what was appended to it, as they are. */
const rebase = (page: Page, link: URLSearchParams): string =>
  joinQueries([
    encodeState(followLink(page.windows, page.state, link)),
    formatQuery([...link].filter(([key]) => key.startsWith(CONTROL) || !isHubKey(page.windows, key))),
  ])

/** Keeps portal URLs current, for "open in a new tab" and for the windows whose links load the page. It yields after each. */
export function* updateLinks(page: Page): Generator<void> {
  for (const name of ['href', 'action', 'formaction']) {
    for (const element of all(document, `[${name}*="hub-window="]`)) {
      // A form's fields can hide its methods.
      const text = Element.prototype.getAttribute.call(element, name) as string
      const link = toPageUrl(page, text)?.searchParams
      if (link && (link.get('hub-do') ?? 'action') === 'action') {
        Element.prototype.setAttribute.call(element, name, text.replace(/\?[^#]*/, `?${rebase(page, link)}`))
      }
      yield
    }
  }
  for (const field of all<HTMLInputElement>(document, `[name="${FORM_FIELD}"]`)) {
    if (field.form && toPageUrl(page, formAttribute(field.form, null, 'action'))) {
      field.value = rebase(page, new URLSearchParams(field.value))
    }
  }
}
