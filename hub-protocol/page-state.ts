import { assert } from './checks.js'
import { getOwn, type ParameterValues, setOwn } from './parameters.js'
import { RenderState, type RenderStateInit } from './render-state.js'

/** What both sides know about a window. */
export interface WindowInfo {
  id: string
  modes: string[]
  windowStates: string[]
  /** From the portlet's name for each public parameter to the page's. */
  publicParameters: Record<string, string>
}

export type WindowInfos = ReadonlyMap<string, WindowInfo>

/** One owner's values by key: `.name` for a parameter, and `:mode` and `:state` unless they are the defaults. */
export type StateGroup = Readonly<Record<string, ParameterValues>>

/**
 * The state of a page by owner: a window id, or `*` for the public parameters. An owner with nothing but defaults has
 * no entry, so idle windows cost nothing. Groups are never changed, only replaced, and states share them.
 */
export type PageState = ReadonlyMap<string, StateGroup>

export const PUBLIC = '*'
export const MODE = ':mode'
export const WINDOW_STATE = ':state'
/** The window state that is shown as a modal dialog. */
export const POP_UP = 'pop_up'

/** The window's own copy of its state, public parameters included. */
export function readWindow(page: PageState, window: WindowInfo): RenderState {
  const state = new RenderState()
  const own = page.get(window.id)
  for (const key in own) {
    const values = own[key] as string[]
    if (key === MODE) state.portletMode = values[0] as string
    else if (key === WINDOW_STATE) state.windowState = values[0] as string
    else setOwn(state.parameters, key.slice(1), [...values])
  }
  for (const name in window.publicParameters) {
    const values = page.get(PUBLIC)?.[`.${window.publicParameters[name]}`]
    if (values) setOwn(state.parameters, name, [...values])
  }
  return state
}

/** Gives a checked copy of a state from outside, or throws a `TypeError`. */
export function parseState(window: WindowInfo, source: RenderStateInit): RenderState {
  assert(source, 'A render state must be an object')
  const state = new RenderState(source)
  const allow = (value: string, allowed: string[]): void => {
    if (allowed.includes(value)) return
    throw new TypeError(`Window "${window.id}" doesn't allow "${value}": use one of ${allowed.join(', ')}`)
  }
  allow(state.portletMode, window.modes)
  allow(state.windowState, window.windowStates)
  return state
}

/** Replaces the window's whole state in `page`, which takes over the state's arrays. */
export function writeWindow(page: Map<string, StateGroup>, window: WindowInfo, state: RenderStateInit): PageState {
  const own: Record<string, ParameterValues> = {}
  const shared = { ...page.get(PUBLIC) }
  for (const name of Object.values(window.publicParameters)) delete shared[`.${name}`]
  for (const [name, values] of Object.entries(state.parameters)) {
    const sharedName = getOwn(window.publicParameters, name)
    if (sharedName) shared[`.${sharedName}`] = values
    else own[`.${name}`] = values
  }
  if (state.portletMode !== 'view') own[MODE] = [state.portletMode]
  if (state.windowState !== 'normal') own[WINDOW_STATE] = [state.windowState]
  const put = (owner: string, group: StateGroup): unknown =>
    Object.keys(group).length ? page.set(owner, group) : page.delete(owner)
  put(window.id, own)
  put(PUBLIC, shared)
  return page
}

/** The part of a page state that one window can see. */
export function stateOfWindow(page: PageState, { id, publicParameters }: WindowInfo): PageState {
  const names = Object.values(publicParameters)
  const shared = Object.entries(page.get(PUBLIC) ?? {}).filter(([key]) => names.includes(key.slice(1)))
  const own = page.get(id)
  const part = new Map<string, StateGroup>()
  if (own) part.set(id, own)
  if (shared.length) part.set(PUBLIC, Object.fromEntries(shared))
  return part
}

const changedKeys = (a: StateGroup | undefined, b: StateGroup | undefined): string[] =>
  a === b ? [] : Object.keys({ ...a, ...b }).filter((key) => JSON.stringify(a?.[key]) !== JSON.stringify(b?.[key]))

/** The ids of the windows whose state differs, through a public parameter or otherwise. */
export function changedWindows(windows: WindowInfos, a: PageState, b: PageState): Set<string> {
  const changed = new Set<string>()
  const shared = new Set(changedKeys(a.get(PUBLIC), b.get(PUBLIC)).map((key) => key.slice(1)))
  if (shared.size) {
    for (const { id, publicParameters } of windows.values()) {
      for (const name in publicParameters) if (shared.has(publicParameters[name] as string)) changed.add(id)
    }
  }
  for (const id of new Set([...a.keys(), ...b.keys()])) {
    if (id !== PUBLIC && changedKeys(a.get(id), b.get(id)).length) changed.add(id)
  }
  return changed
}
