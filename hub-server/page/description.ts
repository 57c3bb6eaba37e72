import type { PageDescription } from '../../hub-protocol/messages.js'
import { MODE } from '../../hub-protocol/page-state.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import type { PageView, PortletWindow } from '../container/deployment/visible-page.js'
import type { Visit } from '../container/request/portal-request.js'
import { MAX_DELAY_MS } from '../support/awaitable.js'
import { fingerprint } from '../support/text.js'
import { themeText } from './theme/texts.js'

/** The window that is in `print` mode, and therefore has the page to itself. */
export function printedWindow({ state, view }: Visit): PortletWindow | undefined {
  for (const [id, group] of state) if (group[MODE]?.[0] === 'print') return view.windows.get(id)
}

const LOGGED_IN = 'u'

/** Sums up all that only a new page load can change: who is there, their language, and the windows and their places. */
export const stampOf = (visit: Visit, view: PageView = visit.view): string =>
  (visit.user ? LOGGED_IN : 'v') +
  fingerprint(`${view.shape} ${visit.locale} ${printedWindow(visit)?.id} ${visit.user?.id}`)

export const wasLoggedIn = (stamp: string | undefined): boolean => !!stamp?.startsWith(LOGGED_IN)

export function describe(visit: Visit): PageDescription {
  const { urlLength, operationMs } = visit.runtime.limits
  return {
    url: visit.host.pageUrl,
    state: encodeState(visit.state),
    windows: visit.view.infos,
    urlLimit: Math.min(urlLength, Number.MAX_SAFE_INTEGER),
    timeout: Math.min(operationMs, MAX_DELAY_MS),
    failureText: themeText(visit, 'window.requestFailed'),
  }
}
