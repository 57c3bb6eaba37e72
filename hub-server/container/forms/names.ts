import { ACTION_NAMES } from '../../../hub-protocol/request.js'

/** A field whose name ends like this binds to an array under the rest of the name, with any validator. */
export const LIST_SUFFIX = '[]'

/** With a path, these name hidden fields that show a list or a row which may send nothing else. */
export const LIST_MARK = 'hub-list:'
export const ROW_MARK = 'hub-row:'

export const isActionName = (name: string): boolean => ACTION_NAMES.includes(name as never)

export const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key)

export const withoutSuffix = (name: string): string =>
  name.endsWith(LIST_SUFFIX) ? name.slice(0, -LIST_SUFFIX.length) : name

export const withoutMark = (name: string): string => name.replace(/^hub-(list|row):/, '')

/** `items[0].qty` and `items.0.qty` both give the second. */
export const toDotted = (name: string): string => withoutSuffix(name).replace(/\[([^[\]]*)\]/g, '.$1')

export const toPath = (name: string): string[] => toDotted(name).split('.')

/** True for the path itself and for anything below it. Both are dotted. */
export const isWithin = (name: string, path: string): boolean => name === path || name.startsWith(`${path}.`)

/** True if `pattern` names this field or something around it. A row's index may be `*`, or be left out. */
export function isCovered(name: string, pattern: string): boolean {
  const wanted = toPath(pattern)
  for (const key of toPath(name)) {
    if (wanted[0] === key || wanted[0] === '*') wanted.shift()
    else if (!isIndex(key) || isIndex(wanted[0] ?? '')) break
  }
  return !wanted.length
}
