import { assert, toText } from '../../../hub-protocol/checks.js'
import { MODE, type PageState, PUBLIC, type StateGroup, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { getOwn, type ParameterValues } from '../../../hub-protocol/parameters.js'
import type { RenderUrlOptions } from '../../definitions/urls.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { toEntries } from '../request/url-parameters.js'

/** The state that a link or a form leads to. */
export interface Destination {
  own: StateGroup
  /** All public parameters, if it changes any. */
  shared: StateGroup | undefined
  /** The keys of the page state that it sets or removes, where the hub couldn't otherwise tell. */
  set: string[]
}

const COPIES = ['none', 'public', 'all']

type Group = Record<string, ParameterValues | undefined>

function withoutRemoved(group: Group): StateGroup {
  const kept: Record<string, ParameterValues> = {}
  for (const key in group) if (group[key]) kept[key] = group[key]
  return kept
}

function choose(window: PortletWindow, what: string, choice: string, declared: string[]): string {
  const name = toText(choice, `A ${what}`).toLowerCase()
  assert(declared.includes(name), `Window "${window.id}" has no ${what} "${choice}": use one of ${declared.join(', ')}`)
  return name
}

export function destinationOf(state: PageState, window: PortletWindow, options: RenderUrlOptions): Destination {
  const { id, publicParameters, portlet } = window
  const { copy = 'public', mode, windowState } = options
  assert(COPIES.includes(copy), '"copy" must be "none", "public" or "all"')
  const present = state.get(id)
  const own: Group = {}
  for (const key in present) if (copy === 'all' || key === MODE || key === WINDOW_STATE) own[key] = present[key]
  const sharedChanges: Group = {}
  const set: string[] = []
  if (copy === 'none') for (const name of Object.values(publicParameters)) sharedChanges[`.${name}`] = undefined
  for (const [name, values] of toEntries(options.parameters)) {
    const sharedName = getOwn(publicParameters, name)
    if (sharedName) sharedChanges[`.${sharedName}`] = values
    else own[`.${name}`] = values
    if (!sharedName && copy === 'all') set.push(`${id}.${name}`)
  }
  if (mode !== undefined) {
    const chosen = choose(window, 'portlet mode', mode, portlet.modes)
    own[MODE] = chosen === 'view' ? undefined : [chosen]
    set.push(id + MODE)
  }
  if (windowState !== undefined) {
    const chosen = choose(window, 'window state', windowState, portlet.windowStates)
    own[WINDOW_STATE] = chosen === 'normal' ? undefined : [chosen]
    set.push(id + WINDOW_STATE)
  }
  const sharedKeys = Object.keys(sharedChanges)
  for (const key of sharedKeys) set.push(PUBLIC + key)
  const shared = sharedKeys.length ? withoutRemoved({ ...state.get(PUBLIC), ...sharedChanges }) : undefined
  return { own: withoutRemoved(own), shared, set }
}
