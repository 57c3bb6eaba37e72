import { type PageState, readWindow, type WindowInfo, type WindowInfos, writeWindow } from './page-state.js'
import { decodeState, encodeState } from './page-url.js'
import { getOwn, type PortletParameters, setOwn } from './parameters.js'
import { type Pair, parseQuery } from './query.js'

/** Makes just the change that a link in markup stands for, on top of a state that may be newer than the link's. */
export function followLink(windows: WindowInfos, page: PageState, link: URLSearchParams): PageState {
  const keys = new Set(link.getAll('hub-set'))
  const privatePrefix = !link.has('hub-copy') && `${link.get('hub-window')}.`
  const isChanged = ([key]: Pair): boolean => keys.has(key) || (!!privatePrefix && key.startsWith(privatePrefix))
  return decodeState(windows, [
    ...parseQuery(encodeState(page)).filter((pair) => !isChanged(pair)),
    ...[...link].filter(isChanged),
  ])
}

/** A native submit sends every line break like this, and a portlet must see the same however its form arrives. */
export const toCrLf = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n')

/** Gathers repeated fields under one name, after any values that `parameters` already has. */
export function groupFields(fields: Iterable<Pair>, parameters: PortletParameters = {}): PortletParameters {
  for (const [name, value] of fields) {
    const values = getOwn(parameters, name)
    if (values) values.push(value)
    else setOwn(parameters, name, [value])
  }
  return parameters
}

/** Makes the fields of a GET form render parameters of its window. */
export function applyFields(page: PageState, window: WindowInfo, fields: Iterable<Pair>): PageState {
  const state = readWindow(page, window)
  state.parameters = { ...state.parameters, ...groupFields(fields) }
  return writeWindow(new Map(page), window, state)
}
