import { END_ELEMENT, FRAME_ELEMENT } from '../../hub-protocol/messages.js'
import { MODE, WINDOW_STATE } from '../../hub-protocol/page-state.js'
import type { Portlet } from '../container/deployment/portlet.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { localize } from '../definitions/localize.js'
import { oncePer } from '../support/collections.js'
import { escapeText, flat } from '../support/markup.js'
import { themeHtml } from './theme/texts.js'
import { TitleBar } from './theme/title-bar.js'

const MOST_KNOWN = 8
const MOST_WINDOWS = 2000

/** The parts of a window's frame that only a language, a title, a mode or a window state can change. All are HTML. */
export interface FrameParts {
  title: string
  /** The section's attributes after its id. */
  attributes: string
  /** The section's start tag, still open. */
  start: string
  bar: TitleBar
  /** The progress bar and the start tag of the alert. */
  status: string
  bodyStart: string
  /** The end of the body, and the start tag of the last child, still open. */
  bodyEnd: string
}

interface KnownParts {
  window: Pick<PortletWindow, 'title' | 'modes'>
  locale: string
  ownTitle: string | undefined
  mode: string
  state: string
  parts: FrameParts
}

/** By window id. A page that is editable, or has a `windows` function, makes its windows anew for each request. */
const knownPartsOf = oncePer((_: Portlet) => new Map<string, KnownParts[]>())

const looksAlike = (a: KnownParts['window'], b: PortletWindow): boolean =>
  a === b || (a.title === b.title && `${a.modes}` === `${b.modes}`)

function createParts(
  request: PortalRequest,
  window: PortletWindow,
  text: string,
  mode: string,
  state: string,
): FrameParts {
  const { id } = window
  const title = escapeText(text)
  const attributes = `data-portlet-window="${id}" data-portlet-mode="${escapeText(mode)}" data-window-state="${escapeText(state)}" role="group" aria-label="${title}" tabindex="-1"`
  return {
    title,
    attributes,
    start: flat`<section class="portlet" id="${FRAME_ELEMENT}${id}" ${attributes}`,
    bar: new TitleBar(request, window, title, mode, state),
    status: flat`<progress class="portlet-progress" aria-label="${themeHtml(request, 'window.upload')}" hidden></progress><p class="portlet-alert" role="alert">`,
    bodyStart: state === 'minimized' ? '<div class="portlet-body" hidden>' : '<div class="portlet-body">',
    bodyEnd: flat`</div><template id="${END_ELEMENT}${id}"`,
  }
}

/** A window remembers the last few. `ownTitle` is one that its head has set. */
export function framePartsOf(request: PortalRequest, window: PortletWindow, ownTitle: string | undefined): FrameParts {
  const { locale } = request
  const group = request.state.get(window.id)
  const mode = group?.[MODE]?.[0] ?? 'view'
  const state = group?.[WINDOW_STATE]?.[0] ?? 'normal'
  const byId = knownPartsOf(window.portlet)
  const known = byId.get(window.id) ?? []
  for (const each of known) {
    const isSame = each.locale === locale && each.ownTitle === ownTitle && each.mode === mode && each.state === state
    if (isSame && looksAlike(each.window, window)) return each.parts
  }
  const parts = createParts(request, window, ownTitle ?? localize(window.title, locale) ?? '', mode, state)
  if (byId.size >= MOST_WINDOWS) byId.clear()
  byId.set(window.id, [{ window, locale, ownTitle, mode, state, parts }, ...known].slice(0, MOST_KNOWN))
  return parts
}
