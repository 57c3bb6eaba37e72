import { END_ELEMENT, PAGE_ELEMENT, type PageDescription } from '../hub-protocol/messages.js'
import { encodeState } from '../hub-protocol/page-url.js'
import { createHttpTransport } from './http-transport.js'
import { PAGE_MODEL, type PageHub, toHub, toRegister } from './hub.js'
import { createPage } from './page.js'
import type { Hub, HubOptions, PortletInit } from './types.js'

/** The hub lives on the page's own element, so that every copy of this code finds the same one. */
type PageElement = HTMLElement & { [PAGE_MODEL]?: PageHub }

export const findPageElement = (): PageElement | null | undefined => globalThis.document?.getElementById(PAGE_ELEMENT)

/** Calls `look` now and as the parser goes on, until it returns true or the document is complete. */
export function whileParsing(look: () => unknown): Promise<void> {
  return new Promise((resolve) => {
    const lookAgain = (): void => {
      if (!look() && document.readyState === 'loading') return
      observer.disconnect()
      document.removeEventListener('readystatechange', lookAgain)
      resolve()
    }
    const observer = new MutationObserver(lookAgain)
    observer.observe(document, { childList: true, subtree: true })
    document.addEventListener('readystatechange', lookAgain)
    lookAgain()
  })
}

function startHub(element: PageElement, options: HubOptions): PageHub {
  const description: PageDescription = JSON.parse(element.textContent)
  const transport = createHttpTransport(new URL(description.url, location.href).href, description)
  const page = createPage(description, transport)
  page.ready = (id) =>
    whileParsing(() => {
      const end = document.getElementById(END_ELEMENT + id)
      if (end && !page.renderData.has(id)) {
        page.renderData.set(id, JSON.parse(end.dataset.renderData ?? 'null'))
        delete end.dataset.renderData
      }
      return end
    })
  page.configure({ ...options, history: options.history ?? true })
  return toHub(page, () => {
    // A later hub on this page carries on from here.
    element.textContent = JSON.stringify({ ...description, state: encodeState(page.state) })
    delete element[PAGE_MODEL]
  })
}

/**
 * Gives the hub of the portal page in this document, and starts it if nothing has yet. Options apply either way.
 *
 * @example
 * const hub = createHub({ timeout: 60_000 })
 * const cart = await hub.register('cart')
 */
export function createHub(options: HubOptions = {}): Hub {
  const element = findPageElement()
  if (!element) throw new Error('This document is not a portal page: use connect(url) instead')
  element[PAGE_MODEL]?.[PAGE_MODEL].configure(options)
  element[PAGE_MODEL] ??= startHub(element, options)
  return element[PAGE_MODEL]
}

/**
 * Registers a portlet client with the hub of the portal page in this document. The same as `portlet.register`.
 *
 * @example
 * const cart = await register('cart')
 * cart.addEventListener('portlet.onStateChange', (type, state) => show(state.getValue('tab')))
 */
export const register: (id: string) => Promise<PortletInit> = /* @__PURE__ */ toRegister(async (id) =>
  createHub().register(id),
)
