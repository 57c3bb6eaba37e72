import type { PageLive } from '../../hub-protocol/live.js'
import type { PageDescription } from '../../hub-protocol/messages.js'
import { MODE } from '../../hub-protocol/page-state.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { catalogueOf } from '../container/deployment/catalogue.js'
import type { Runtime } from '../container/deployment/runtime.js'
import type { PortletWindow, VisiblePage } from '../container/deployment/visible-page.js'
import { describeLive, isLive } from '../container/request/live-windows.js'
import { stickyNamesOf } from '../container/request/page-address.js'
import type { AdmittedRequest, PortalRequest } from '../container/request/portal-request.js'
import { userTagOf } from '../container/request/user-tag.js'
import { MAX_DELAY_MS } from '../support/awaitable.js'
import { oncePer } from '../support/collections.js'
import { fingerprint } from '../support/text.js'
import { assets } from './assets.js'
import { failureTextsOf, themeText } from './theme/texts.js'

/** The window that is in `print` mode, and therefore has the page to itself. */
export function printedWindow({ state, page }: AdmittedRequest): PortletWindow | undefined {
  for (const [id, group] of state) if (group[MODE]?.[0] === 'print') return page.windows.get(id)
}

const filesOf = oncePer(({ options }: Runtime) =>
  fingerprint(JSON.stringify([assets.js.name, assets.css.name, options.stylesheets, options.scripts])),
)

const lastStampOf = oncePer((_: VisiblePage) => ({ variant: '', text: '' }))

/**
 * Sums up who is there, and all else that only a new page load can change: the language, the files and the windows. On an
 * editable page a reply can change the windows, and their part follows a hyphen.
 */
export function stampOf(request: AdmittedRequest): string {
  const { page, locale, runtime } = request
  const { definition, shape, editing } = page
  const variant = `${locale} ${printedWindow(request)?.id}`
  const last = lastStampOf(page)
  if (last.variant !== variant) {
    const fixed = `${definition.editable ? !!editing : shape} ${variant} ${filesOf(runtime)}`
    Object.assign(last, { variant, text: fingerprint(fixed) + (definition.editable ? `-${shape}` : '') })
  }
  return `${userTagOf(request) ?? 'v'}_${last.text}`
}

/** All that a stamp of release 0.1, in a tab that has stayed open, tells of its user. */
export const SOME_USER = 'u'

/** The tag of the user whom the page was served to. */
export const userOfStamp = (stamp: string | undefined): string | undefined =>
  /^(\w+)_/.exec(stamp ?? '')?.[1] ?? stamp?.[0]

/** A page to which someone may add a live window is ready for that. */
function liveOf(request: PortalRequest, windows: readonly PortletWindow[]): PageLive | undefined {
  const { page, exchange, records, user } = request
  if (!hasLiveWindows(page) && !(page.definition.editable && [...catalogueOf(exchange.site).values()].some(isLive)))
    return
  return {
    group: fingerprint(JSON.stringify([exchange.absolute(`${exchange.portalUrl}/`), records.scope, user?.id])),
    staleText: themeText(request, 'window.stale'),
    windows: windows.flatMap((window): PageLive['windows'] =>
      isLive(window.portlet) ? [[window.id, describeLive(request, window)]] : [],
    ),
  }
}

const hasLiveWindows = oncePer((page: VisiblePage) => [...page.windows.values()].some(({ portlet }) => isLive(portlet)))

/** `windows` are those whose heads have run. */
export function describe(request: PortalRequest, windows: readonly PortletWindow[] = []): PageDescription {
  const { urlLength, operationMs } = request.runtime.limits
  return {
    url: request.exchange.pageUrl,
    state: encodeState(request.state),
    windows: request.page.infos,
    urlLimit: Math.min(urlLength, Number.MAX_SAFE_INTEGER),
    timeout: Math.min(operationMs, MAX_DELAY_MS),
    failureText: themeText(request, 'window.requestFailed'),
    texts: failureTextsOf(request),
    receipts: request.records.memoryId,
    live: liveOf(request, windows),
    sticky: request.runtime.options.stickyParameters && Object.fromEntries(stickyNamesOf(request)),
  }
}
