import { END_ELEMENT, type PageDescription } from '../../hub-protocol/messages.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { Page } from '../model/page.js'
import type { Hub, HubOptions, PortletInit } from '../support/types.js'
import { VERSION } from '../support/version.js'
import { Transport } from '../transport/http-transport.js'
import { toHub, toRegister } from './hub.js'
import { findPageElement, PAGE_MODEL, type PageElement, type PageHub } from './page-model.js'

export const versionsDiffer = ({ version = '0.1' }: { version?: string }): string =>
  `This page has portlet-hub ${version} and ${VERSION}: bundle the version that the server has`

/** A frame that an app has mounted knows its hub, and whether its scripts are running. */
export type MountedFrame = HTMLElement & { [PAGE_MODEL]?: { hub: Hub; isRunning?: boolean } }

/** The hub that mounted this window. Of several, the one whose window's script is calling. */
function findMounting(id: string): Hub | undefined {
  const frames = [...(globalThis.document?.querySelectorAll<MountedFrame>('[data-portlet-window]') ?? [])]
  const calling =
    frames.findLast((frame) => frame.contains(document.currentScript)) ??
    frames.find((frame) => frame[PAGE_MODEL]?.isRunning)
  const named = frames.filter(({ dataset }) => dataset.portletWindow === id)
  return (calling ??
    named.find((frame) => !frame[PAGE_MODEL]) ??
    named[0] ??
    (findPageElement() ? undefined : frames[0]))?.[PAGE_MODEL]?.hub
}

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
  const transport = new Transport(new URL(description.url, location.href).href, description)
  const page = new Page(description, transport)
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
  const page = element[PAGE_MODEL]?.[PAGE_MODEL]
  if (page && page.version !== VERSION) console.error(versionsDiffer(page))
  page?.configure(options)
  element[PAGE_MODEL] ??= startHub(element, options)
  return element[PAGE_MODEL]
}

/**
 * Registers a portlet client with the hub of the portal page in this document, or with the hub that has mounted the
 * window. The same as `portlet.register`.
 *
 * @example
 * const cart = await register('cart')
 * cart.addEventListener('portlet.onStateChange', (type, state) => show(state.getValue('tab')))
 */
export const register: (id: string) => Promise<PortletInit> = /* @__PURE__ */ toRegister(async (id) =>
  (findMounting(id) ?? createHub()).register(id),
)
