import type { Page } from '../../model/page.js'
import type { PortalLink } from '../../transport/portal-link.js'
import { closest } from '../support/elements.js'
import { isPortalPage } from '../support/urls.js'
import { isInOtherHub, isIntact } from '../windows/frames.js'
import type { ShownWindow } from '../windows/shown-window.js'
import type { Windows } from '../windows/windows.js'

/** What the observers share. */
export interface Scene {
  page: Page
  windows: Windows
  /** Aborts when links and forms are the browser's again. */
  signal: AbortSignal
}

/** Hears an event after all of the page's own listeners, whenever those were added, so that any of them can cancel it. */
export function listenLast<Type extends 'click' | 'submit'>(
  type: Type,
  listener: (event: WindowEventMap[Type]) => void,
  signal: AbortSignal,
): void {
  const moveToEnd = (): void => {
    removeEventListener(type, listener)
    addEventListener(type, listener, { signal })
  }
  addEventListener(type, moveToEnd, { capture: true, signal })
}

/** Gives the window whose link or form this is, unless it is for the browser. `elements` are the link, or the form and its button. */
export function claim(
  { page, windows }: Scene,
  link: PortalLink,
  target: string,
  elements: [Element, (Element | null)?],
): ShownWindow | undefined {
  const optedOut = elements.some((element) => closest(element, '[data-portlet-reload]'))
  const window = windows.get(link.windowId)
  if (!opensHere(target) || optedOut || !window?.isManaged || isInOtherHub(page, elements[0])) return
  // The browser shows a refused form in a page that only a load can get right.
  if (!window.needsPageLoad || isIntact(window.frame as HTMLElement)) return window
}

/** True for an element in one of this hub's windows, or anywhere else on its portal page. */
export const isOurs = ({ page, windows }: Scene, element: Element): boolean =>
  !!windows.around(element) || (isPortalPage(page) && !isInOtherHub(page, element))

/** True if the link, the form or its button asks for no history entry. */
export const wantsReplace = (...elements: (Element | null)[]): boolean =>
  elements.some((element) => closest(element, '[data-portlet-replace]'))

export const opensHere = (target: string): boolean =>
  /^(|_self)$/i.test(target || (document.querySelector<HTMLBaseElement>('base[target]')?.target ?? ''))
