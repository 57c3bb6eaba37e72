import { isRecord, isString } from '../../../hub-protocol/checks.js'
import { type Column, EDITOR_WINDOW } from '../../../hub-protocol/messages.js'
import type { Layout, LayoutColumn, PageDefinition, PortletReference, WindowDefinition, Windows } from '../page.js'
import {
  either,
  isFunction,
  isName,
  listOf,
  optional,
  type Report,
  rule,
  rules,
  soundPart,
  validateShape,
} from './rules.js'

/** The first path segment under which the portal serves the hub and other static files. */
export const ASSETS_SEGMENT = '_hub'

const IDENTIFIER = /^[$_\p{ID_Start}][$\p{ID_Continue}]*$/u
const PATH = /^(\/(:\w+|[^/:?#*\\\s][^/?#*\\]*))*\/?$/

const isWidth = (width: unknown): boolean => Number.isInteger(width) && Number(width) >= 1 && Number(width) <= 12
const isColumn = either(
  isString,
  listOf(isString),
  (column) => isRecord(column) && listOf(isString)(column.windows) && optional(isWidth)(column.width),
)
const isLayout = listOf(either(isString, listOf(isColumn)))
const LAYOUT = 'rows of columns, such as [["a"], [{ windows: ["b"], width: 2 }, ["c", "d"]]], with widths from 1 to 12'

const pageShape = {
  path: rule('a path such as "/shop" or "/orders/:id"', (path) => isName(path) && PATH.test(path)),
  id: rules.name,
  title: rules.text,
  roles: rules.names,
  parent: rules.name,
  hidden: rules.boolean,
  home: rules.boolean,
  editable: rule('"user" or "admin"', (value) => value === 'user' || value === 'admin'),
  windows: rule('portlets by window id, or a function that gives them', either(isRecord, isFunction)),
  layout: rule(`${LAYOUT}, or a function that gives them`, either(isLayout, isFunction)),
  template: rules.function,
}

const windowShape = {
  portlet: rule('a portlet, or the name of one', either(isName, isRecord)),
  title: rules.text,
  titleBar: rules.boolean,
  locked: rules.boolean,
  preferences: rules.preferences,
  roles: rules.names,
}

export const pageId = (page: PageDefinition): string => page.id ?? page.path

export const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean)

export const toWindowDefinition = (value: Windows[string]): WindowDefinition =>
  isRecord(value) && 'portlet' in value
    ? (value as unknown as WindowDefinition)
    : { portlet: value as PortletReference }

const toColumn = (column: LayoutColumn): Column =>
  isString(column) || !('windows' in column)
    ? { windows: [column].flat(), width: 1 }
    : { windows: column.windows, width: column.width ?? 1 }

export const toRows = (layout: Layout): Column[][] => layout.map((row) => (isString(row) ? [row] : row).map(toColumn))

export function validateWindow(id: string, window: WindowDefinition, where: string, report: Report): boolean {
  const isValid = IDENTIFIER.test(id)
  if (!isValid) report(`${where}: window id "${id}" must be a JavaScript identifier, such as "shoppingCart"`)
  return validateShape(window, `${where}, window "${id}"`, windowShape, ['portlet'], report) && isValid
}

/** For a layout that a function gave. */
export function validateLayout(layout: unknown, where: string, report: Report): boolean {
  if (!isLayout(layout)) report(`${where}: "layout" must give ${LAYOUT}`)
  return isLayout(layout)
}

export const describePage = (page: PageDefinition, index = 0): string =>
  isString(page?.path) ? `Page "${page.path}"` : `Page ${index + 1}`

function pathMistakes(path: string): string[] {
  const segments = segmentsOf(path)
  const twice = segments.find((each, at) => each.startsWith(':') && segments.indexOf(each) < at)
  return [
    segments[0] === ASSETS_SEGMENT && `the portal serves its own files at /${ASSETS_SEGMENT}`,
    segments.some((each) => /^\.\.?$/.test(each)) && 'browsers take "." and ".." out of a path, so leave them out',
    twice && `"path" has the parameter "${twice}" twice: rename one`,
  ].filter((mistake) => isString(mistake))
}

function layoutMistakes({ layout, windows }: Partial<PageDefinition>, common: Windows): string[] {
  if (!Array.isArray(layout)) return []
  const ids = toRows(layout).flatMap((row) => row.flatMap((column) => column.windows))
  return ids.flatMap((id, at) => {
    if (ids.indexOf(id) < at) return `"layout" places window "${id}" twice`
    const isMissing = isRecord(windows) && !Object.hasOwn({ ...windows, ...common }, id)
    return isMissing ? `"layout" places window "${id}", which is not in "windows"` : []
  })
}

/** Checks all but the windows themselves. True when the page has a path, by which it can be compared with others. */
export function validatePage(page: PageDefinition, common: Windows, where: string, report: Report): boolean {
  validateShape(page, where, pageShape, ['path', 'windows'], report)
  const sound = soundPart(page, pageShape)
  for (const mistake of [...pathMistakes(sound.path ?? ''), ...layoutMistakes(sound, common)])
    report(`${where}: ${mistake}`)
  if (sound.home && sound.path?.includes('/:')) report(`${where} is the "home", so it can't have path parameters`)
  if (sound.editable && Object.hasOwn({ ...sound.windows, ...common }, EDITOR_WINDOW))
    report(`${where}: the window id "${EDITOR_WINDOW}" is the editor's own: choose another`)
  return sound.path !== undefined
}

export function validatePagesDiffer(pages: readonly PageDefinition[], report: Report): void {
  const seen = new Map<string, PageDefinition>()
  for (const page of pages) {
    const route = segmentsOf(page.path).map((segment) => (segment.startsWith(':') ? ':' : segment))
    for (const [what, value] of [
      ['path', route.join('/')],
      ['id', pageId(page)],
    ]) {
      const other = seen.get(`${what} ${value}`)
      seen.set(`${what} ${value}`, page)
      if (!other) continue
      report(`Page "${page.path}" has the same ${what} as page "${other.path}": give each its own`)
      break
    }
  }
}

/** Each parent must be a page, and no page may be above itself. */
export function validateParents(pages: readonly PageDefinition[], report: Report): void {
  const parents = new Map(pages.map((page) => [pageId(page), page.parent]))
  for (const page of pages) {
    const { parent } = page
    if (isString(parent) && !parents.has(parent))
      report(`${describePage(page)}: "parent" must be the id of a page, and none has the id "${parent}"`)
    const above = new Set<string>()
    for (let id = parent; id && !above.has(id); id = parents.get(id)) above.add(id)
    if (above.has(pageId(page))) report(`${describePage(page)} is above itself: change one "parent" of the loop`)
  }
}

/** For an `authenticate` option that is a page's id. */
export function validateLoginPage(id: string, pages: readonly PageDefinition[], report: Report): void {
  const page = pages.find((each) => pageId(each) === id)
  if (!page) report(`"authenticate" must be the id of a page, and none has the id "${id}"`)
  else if (page.roles || page.path.includes('/:'))
    report(`${describePage(page)} is the login page, so it can have neither "roles" nor path parameters`)
}
