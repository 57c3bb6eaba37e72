import { MODE, POP_UP, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { encodeGroup } from '../../../hub-protocol/page-url.js'
import { encodeControl } from '../../../hub-protocol/request.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import { encodedStateOf, withAmpersand } from '../../container/request/encoded-state.js'
import type { PortalRequest } from '../../container/request/portal-request.js'
import { oncePer } from '../../support/collections.js'
import { escapeText } from '../../support/markup.js'
import { themeHtml } from './texts.js'

const DEFAULTS = { [MODE]: 'view', [WINDOW_STATE]: 'normal' }
const STANDARD_STATES = ['minimized', 'normal', 'maximized']

/** A link that changes the window's mode or window state and nothing else, as far as it is the same in every request. */
interface BarControl {
  choice: string
  textKey: string
  /** The choice in a query, as HTML. It is empty for the default. */
  pair: string
  /** From the end of the page state in its `href` to the start of its label. */
  middle: string
}

const toHtmlQuery = (query: string): string => escapeText(withAmpersand(query))

function toControl({ id }: PortletWindow, key: keyof typeof DEFAULTS, choice: string): BarControl {
  const kind = key.slice(1)
  const change = escapeText(encodeControl({ window: id, copy: 'all', set: [id + key] }))
  const target = choice === 'print' ? ' target="_blank"' : ''
  return {
    choice,
    textKey: `${kind}.${choice}`,
    pair: choice === DEFAULTS[key] ? '' : toHtmlQuery(encodeGroup(id, { [key]: [choice] })),
    middle: [change, `" data-${kind}="`, escapeText(choice), `" rel="nofollow"${target} aria-label="`].join(''),
  }
}

const controlsOf = oncePer((window: PortletWindow) => ({
  modes: window.modes.map((mode) => toControl(window, MODE, mode)),
  states: [...window.windowStates.slice(STANDARD_STATES.length), ...STANDARD_STATES].map((state) =>
    toControl(window, WINDOW_STATE, state),
  ),
}))

/** `title` is HTML. `nextModes` narrows the modes on offer. The present mode and state are there too, but hidden. */
export function titleBar(
  request: PortalRequest,
  window: PortletWindow,
  title: string,
  nextModes: string[] | undefined,
): string {
  const { modes, states } = controlsOf(window)
  const { [MODE]: ownMode, [WINDOW_STATE]: ownState, ...parameters } = request.state.get(window.id) ?? {}
  const mode = modes.find(({ choice }) => choice === (ownMode?.[0] ?? DEFAULTS[MODE])) as BarControl
  const state = states.find(({ choice }) => choice === (ownState?.[0] ?? DEFAULTS[WINDOW_STATE])) as BarControl

  // In a canonical query, a window's parameters come first, then its mode, then its state.
  const { before, after } = encodedStateOf(request.state).around(window.id)
  const start = `<a href="${escapeText(request.exchange.pageUrl)}?${escapeText(before)}${toHtmlQuery(encodeGroup(window.id, parameters))}`
  const end = escapeText(after)
  const link = (control: BarControl, pairs: string): string => {
    const label = themeHtml(
      request,
      state.choice === POP_UP && control.textKey === 'state.normal' ? 'window.close' : control.textKey,
    )
    const close = control === mode || control === state ? '" hidden>' : '">'
    return `${start}${pairs}${end}${control.middle}${label}: ${title}${close}${label}</a>`
  }

  let links = ''
  for (const each of modes.length > 1 ? modes : []) {
    if (nextModes?.includes(each.choice) ?? true) links += link(each, each.pair + state.pair)
  }
  for (const each of states) links += link(each, mode.pair + each.pair)
  return `<div class="portlet-bar"><h2 class="portlet-title">${title}</h2><div class="portlet-controls">${links}</div></div>`
}
