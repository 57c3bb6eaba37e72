import { MODE, type StateGroup, WINDOW_STATE } from '../../hub-protocol/page-state.js'
import { encodeGroup } from '../../hub-protocol/page-url.js'
import { encodeControl } from '../../hub-protocol/request.js'
import { escapeText } from '../container/markup.js'
import type { PortletWindow } from '../container/page-view.js'
import { queryWith } from '../container/urls.js'
import type { Visit } from '../container/visit.js'
import { themeText } from './texts.js'

const DEFAULTS = { [MODE]: 'view', [WINDOW_STATE]: 'normal' }
const STATE_ORDER = ['minimized', 'normal', 'maximized']

/** A link that changes the window's mode or window state and nothing else. The present one is there too, but hidden. */
function control(
  visit: Visit,
  window: PortletWindow,
  key: keyof typeof DEFAULTS,
  choice: string,
  title: string,
): string {
  const { [key]: present = [DEFAULTS[key]], ...rest } = visit.state.get(window.id) ?? {}
  const group: StateGroup = choice === DEFAULTS[key] ? rest : { ...rest, [key]: [choice] }
  const query = queryWith(visit.state, window.id, encodeGroup(window.id, group))
  const url = `${visit.host.pageUrl}?${query}${encodeControl({ window: window.id, copy: 'all', set: [window.id + key] })}`
  const kind = key.slice(1)
  const label = escapeText(themeText(visit, `${kind}.${choice}`))
  const extra = (present[0] === choice ? ' hidden' : '') + (choice === 'print' ? ' target="_blank"' : '')
  return `<a href="${escapeText(url)}" data-${kind}="${escapeText(choice)}" rel="nofollow" aria-label="${label}: ${title}"${extra}>${label}</a>`
}

/** `title` is HTML. `nextModes` narrows the modes on offer. */
export function titleBar(visit: Visit, window: PortletWindow, title: string, nextModes: string[] | undefined): string {
  const modes = window.modes.length > 1 ? window.modes.filter((mode) => nextModes?.includes(mode) ?? true) : []
  const states = [...window.windowStates.slice(STATE_ORDER.length), ...STATE_ORDER]
  const controls = [
    ...modes.map((mode) => control(visit, window, MODE, mode, title)),
    ...states.map((state) => control(visit, window, WINDOW_STATE, state, title)),
  ]
  return `<div class="portlet-bar"><h2 class="portlet-title">${title}</h2><div class="portlet-controls">${controls.join('')}</div></div>`
}
