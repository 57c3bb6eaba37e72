import type { PageDescription } from '../../hub-protocol/messages.js'
import { MODE } from '../../hub-protocol/page-state.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import type { PortletWindow, VisiblePage } from '../container/deployment/visible-page.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { MAX_DELAY_MS } from '../support/awaitable.js'
import { fingerprint } from '../support/text.js'
import { themeText } from './theme/texts.js'

/** The window that is in `print` mode, and therefore has the page to itself. */
export function printedWindow({ state, page }: PortalRequest): PortletWindow | undefined {
  for (const [id, group] of state) if (group[MODE]?.[0] === 'print') return page.windows.get(id)
}

const LOGGED_IN = 'u'

/** Sums up all that only a new page load can change: who is there, their language, and the windows and their places. */
export const stampOf = (request: PortalRequest, page: VisiblePage = request.page): string =>
  (request.user ? LOGGED_IN : 'v') +
  fingerprint(`${page.shape} ${request.locale} ${printedWindow(request)?.id} ${request.user?.id}`)

export const wasLoggedIn = (stamp: string | undefined): boolean => !!stamp?.startsWith(LOGGED_IN)

export function describe(request: PortalRequest): PageDescription {
  const { urlLength, operationMs } = request.runtime.limits
  return {
    url: request.exchange.pageUrl,
    state: encodeState(request.state),
    windows: request.page.infos,
    urlLimit: Math.min(urlLength, Number.MAX_SAFE_INTEGER),
    timeout: Math.min(operationMs, MAX_DELAY_MS),
    failureText: themeText(request, 'window.requestFailed'),
  }
}
