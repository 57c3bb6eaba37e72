import { type PageState, readWindow } from '../../../hub-protocol/page-state.js'
import type { Page } from '../../model/page.js'
import { PortalLink } from '../../transport/portal-link.js'

/** Gives the URL if it leads to this page. */
export function toPageUrl(page: Page, text: string): URL | undefined {
  if (!URL.canParse(text, document.baseURI)) return
  const url = new URL(text, document.baseURI)
  const own = new URL(page.description.url, location.href)
  if (url.origin === own.origin && url.pathname === own.pathname) return url
}

export function toLink(page: Page, text: string): PortalLink | undefined {
  const url = toPageUrl(page, text)
  return url && new PortalLink(page.windows, url.search)
}

/** Stands for what a window is about in this state: its mode and its parameters, but not its size. */
export function subjectOf(page: Page, id: string, state: PageState): string {
  const { portletMode, parameters } = readWindow(state, page.windowOf(id))
  return JSON.stringify([page.description.url, portletMode, Object.entries(parameters).sort()])
}

/** In an app, the hash, the title and the scroll position are the app's business. */
export const isPortalPage = (page: Page): boolean => !!page.description.stamp
