import {
  MODE,
  type PageState,
  PUBLIC,
  type StateGroup,
  stateOfWindow,
  WINDOW_STATE,
  type WindowInfos,
} from './page-state.js'
import { getOwn, type ParameterValues } from './parameters.js'
import { addValue, formatQuery, type Pair, toPairs, withQuery } from './query.js'

/** Keys that start like this say what a request does. They are no part of the page state. */
export const CONTROL = 'hub-'

export const encodeGroup = (owner: string, group: StateGroup = {}): string => formatQuery(toPairs(owner, group))

/** The canonical query: equal states give equal text. */
export const encodeState = (page: PageState): string =>
  [...page.keys()]
    .sort()
    .map((owner) => encodeGroup(owner, page.get(owner)))
    .join('&')

/** The window id or `*` that a key of the page state starts with, and nothing for a key of any other form. */
export const ownerOf = (key: string): string => key.slice(0, Math.max(key.search(/[.:]/), 0))

/** False for a query parameter that belongs to someone else, such as `utm_source`. */
export const isHubKey = (windows: WindowInfos, key: string): boolean =>
  key.startsWith(CONTROL) || ownerOf(key) === PUBLIC || windows.has(ownerOf(key))

/** Takes what fits these windows from any pairs. A mode or window state that isn't allowed becomes the default. */
export function decodeState(windows: WindowInfos, pairs: Iterable<Pair>): Map<string, StateGroup> {
  const page = new Map<string, Record<string, ParameterValues>>()
  for (const [fullKey, value] of pairs) {
    const owner = ownerOf(fullKey)
    const key = fullKey.slice(owner.length)
    const window = windows.get(owner)
    const group = page.get(owner) ?? {}
    if (key[0] === '.') {
      if (window ? getOwn(window.publicParameters, key.slice(1)) : owner !== PUBLIC) continue
      group[key] = addValue(group[key] ?? [], value)
    } else {
      const choice = value.toLowerCase()
      const allowed =
        key === MODE
          ? choice !== 'view' && window?.modes.includes(choice)
          : key === WINDOW_STATE && choice !== 'normal' && window?.windowStates.includes(choice)
      if (!allowed) continue
      group[key] = [choice]
    }
    page.set(owner, group)
  }
  return page
}

/** Throws a `RangeError` that names the largest window if the page's address would be too long. */
export function assertLength(windows: WindowInfos, page: PageState, path: string, limit: number): void {
  const { length } = withQuery(path, encodeState(page))
  if (length <= limit) return
  let largest = ''
  let most = 0
  for (const window of windows.values()) {
    const { length } = encodeState(stateOfWindow(page, window))
    if (length > most) [largest, most] = [window.id, length]
  }
  throw new RangeError(
    `The page URL would have ${length} characters, and the limit is ${limit}: keep less state in window "${largest}"`,
  )
}
