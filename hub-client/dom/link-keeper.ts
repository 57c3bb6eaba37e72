import { FOLLOW_KEY, rebasePageLink } from '../../hub-protocol/page-link.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import type { Page } from '../model/page.js'
import { formAttribute } from '../support/forms.js'
import { FORM_FIELD, LINK_MARK, PortalLink } from '../transport/portal-link.js'
import { all, attribute } from './support/elements.js'
import { isPortalPage, toLink, toPageUrl } from './support/urls.js'
import { isInOtherHub } from './windows/frames.js'
import type { Windows } from './windows/windows.js'

/** A page with thousands of links stays responsive while they are updated. */
const LINKS_PER_TASK = 200

/** Where markup has a URL for the browser, or for a script such as a jump menu. */
const PLACES = [
  ['', 'href'],
  ['', 'action'],
  ['', 'formaction'],
  ['option', 'value'],
  ['', 'data-href'],
  ['', 'data-url'],
] as const

interface NavigateEvent extends Event {
  destination: { url: string; sameDocument: boolean }
  navigationType: string
  /** The link or form, if it wasn't a script. */
  sourceElement?: Element | null
}

/** Keeps portal URLs at the present page state, for "open in a new tab" and for whatever else the browser follows itself. */
export class LinkKeeper {
  /** A URL that the server has sent the browser to, which is newer than the page. */
  destination: string | undefined
  readonly #page: Page
  readonly #windows: Windows
  #steps: Iterator<void> | undefined
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(page: Page, windows: Windows, signal: AbortSignal) {
    this.#page = page
    this.#windows = windows
    signal.addEventListener('abort', () => clearTimeout(this.#timer))
    const { navigation } = globalThis as { navigation?: EventTarget }
    if (isPortalPage(page))
      navigation?.addEventListener('navigate', (event) => this.#onNavigate(event as NavigateEvent), { signal })
  }

  /** Once for a burst of changes, and outside the operation, whose time must not grow with the size of the page. */
  updateSoon(): void {
    this.#steps = this.#updateAll()
    this.#timer ??= setTimeout(() => this.#updateSome())
  }

  #updateSome(): void {
    this.#timer = undefined
    for (let count = 0; count < LINKS_PER_TASK; count++) if (this.#steps?.next().done) return
    this.#timer = setTimeout(() => this.#updateSome())
  }

  *#updateAll(): Generator<void> {
    const page = this.#page
    for (const [tag, name] of PLACES) {
      for (const element of all(document, `${tag}[${name}*="${LINK_MARK}"]`)) {
        const text = attribute(element, name)
        const rebased = isInOtherHub(page, element) ? text : this.#rebase(text)
        if (rebased !== text) Element.prototype.setAttribute.call(element, name, rebased)
        yield
      }
    }
    for (const link of all(document, `[href*="${FOLLOW_KEY}="]`)) {
      const isOwn = this.#windows.around(link) || (isPortalPage(page) && !isInOtherHub(page, link))
      const rebase = (query: string): string => `?${rebasePageLink(query, page.state, page.description.sticky)}`
      const url = attribute(link, 'href').replace(/\?[^#]*/, rebase)
      if (isOwn && url.length <= page.description.urlLimit) link.setAttribute('href', url)
      yield
    }
    for (const field of all<HTMLInputElement>(document, `[name="${FORM_FIELD}"]`)) {
      if (!field.form || isInOtherHub(page, field) || !toPageUrl(page, formAttribute(field.form, null, 'action')))
        continue
      field.value = new PortalLink(page.windows, field.value).rebase(page.state)
    }
  }

  #rebase(text: string): string {
    const { state } = this.#page
    const link = toLink(this.#page, text)
    const window = link && this.#windows.get(link.windowId)
    if (!link || !window || !/^(render|action|login)$/.test(link.kind)) return text
    // A form whose markup is behind goes on naming the record that it shows.
    const isBehind =
      link.kind === 'action' && window.isManaged && window.subjectIn(window.state) !== window.subjectIn(state)
    return isBehind ? text : text.replace(/\?[^#]*/, () => `?${link.rebase(state)}`)
  }

  /** A script goes to a URL from its own text, which was made for an older state of the other windows. */
  #onNavigate(event: NavigateEvent): void {
    const { url, sameDocument } = event.destination
    const link = toLink(this.#page, url)
    const isFromScript =
      event.cancelable &&
      !sameDocument &&
      !event.sourceElement &&
      event.navigationType === 'push' &&
      url !== this.destination
    if (
      !isFromScript ||
      link?.kind !== 'render' ||
      !link.windowId ||
      encodeState(link.follow(this.#page.state)) === encodeState(link.state)
    )
      return
    event.preventDefault()
    this.destination = new URL(this.#rebase(url)).href
    location.assign(this.destination)
  }
}
