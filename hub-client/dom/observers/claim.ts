import type { Page } from '../../model/page.js'
import type { PortalLink } from '../../transport/portal-link.js'
import { closest } from '../support/elements.js'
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
  const opensHere = /^(|_self)$/i.test(
    target || (document.querySelector<HTMLBaseElement>('base[target]')?.target ?? ''),
  )
  const optedOut = elements.some((element) => closest(element, '[data-portlet-reload]'))
  const window = windows.get(link.windowId)
  if (!opensHere || optedOut || !window?.isManaged || isInOtherHub(page, elements[0])) return
  // The browser shows a refused form in a page that only a load can get right.
  if (!window.needsPageLoad || isIntact(window.frame as HTMLElement)) return window
}
