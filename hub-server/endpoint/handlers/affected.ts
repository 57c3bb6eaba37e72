import { changedWindows, type PageState } from '../../../hub-protocol/page-state.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import type { Outcome } from '../../container/phases/outcome.js'
import { EVERYTHING, kindsOf, knownKindsOf } from '../../container/request/reads.js'
import type { ReplyContents } from '../../page/reply.js'
import type { HttpRequest } from '../http/exchange.js'
import { windowsNamed } from './hub.js'

/**
 * The windows that may have read something that the action changed. The browser names those that it saw do so, which
 * holds on any server. This server adds the portlets that it knows to, and those that it has yet to see render.
 */
function suspectsOf(
  request: HttpRequest,
  changed: readonly string[],
  isRendered: (window: PortletWindow) => boolean,
): PortletWindow[] {
  const changedKinds = kindsOf(changed)
  if (!changedKinds) return []
  const watched = new Map(
    request.exchange.intent.control.watch?.split(',').map((each) => each.split(':') as [string, string]),
  )
  return [...request.page.windows.values()].filter((window) => {
    const { portlet, id } = window
    const known = knownKindsOf(portlet).kinds ?? (isRendered(window) ? changedKinds : '')
    const kinds = portlet.definition.renderData ? changedKinds : known + (watched.get(id) ?? '')
    return [...changedKinds].some((kind) => kinds.includes(kind))
  })
}

/** Chooses the windows of an action's reply. `before` is the state that the request came with. */
export function chooseAffected(
  request: HttpRequest,
  before: PageState,
  { called, changed }: Pick<Outcome, 'called' | 'changed'>,
): ReplyContents {
  const { page, state, exchange } = request
  const { show, skip, reply } = exchange.intent.control
  const ids = changed.includes(EVERYTHING)
    ? page.windows.keys()
    : [...called, ...changedWindows(page.windows, before, state)]
  const certain = new Set([
    ...[...ids].map((id) => page.windows.get(id)).filter((window) => !!window),
    ...windowsNamed(request, show),
  ])
  const skipped = new Set(windowsNamed(request, skip))
  const needsMarkup = (window: PortletWindow): boolean => reply === 'markup' && !skipped.has(window)
  const suspects = suspectsOf(request, changed, needsMarkup).filter((window) => !certain.has(window))
  // A client that owns its window is told too, if its `renderData` or else its markup reads what has changed.
  const mustRender = (window: PortletWindow): boolean => needsMarkup(window) || !window.portlet.definition.renderData
  return {
    affected: [...certain, ...suspects],
    shown: [...[...certain].filter(needsMarkup), ...suspects.filter(mustRender)],
    needsMarkup,
    suspects: { windows: suspects, changed },
  }
}
