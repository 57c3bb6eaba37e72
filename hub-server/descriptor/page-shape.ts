import type { Layout, LayoutColumn, PageDefinition, WindowDefinition, Windows } from '../definitions/page.js'
import type { PreferenceDefaults } from '../definitions/portlet.js'
import type { LocalizedText } from '../definitions/values.js'
import type { Field } from './field.js'
import { quote } from './files/error.js'
import { toRecord } from './values.js'

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u
const PORTLET = 'the name of a portlet, such as "cart" or "shop/cart"'

// An empty list of roles must stay: it does not mean the same as none.
const defined = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T

const readRoles = (field: Field) => field.items('an array, such as ["admin"]').map((role) => role.name('a role name'))

const readValues = (field: Field) =>
  field.items('an array of strings, such as ["10"]').map((value) => value.string('a string, in double quotes'))

function readTitle(field: Field): LocalizedText {
  if (typeof field.value === 'string') return field.value
  const texts = field.members('a string, or strings by locale such as { "en": "Shop" }')
  if (texts.size === 0) throw field.error('has no text. Add one, as in { "en": "Shop" }, or remove it.')
  return toRecord(texts, (text) => text.string())
}

const readPreferences = (field: Field): PreferenceDefaults =>
  toRecord(field.members('values by name, such as { "pageSize": ["10"] }'), (preference) => {
    if (!(preference.value instanceof Map)) return readValues(preference)
    const { values, readOnly } = preference.shape(['values'], ['readOnly'])
    return defined({ values: readValues(values), readOnly: readOnly?.boolean() })
  })

function readWindow(field: Field, id: string): string | WindowDefinition {
  if (!IDENTIFIER.test(id)) {
    throw field.keyError('has an id that is no JavaScript identifier. Use letters, digits and "_", and no digit first.')
  }
  if (!(field.value instanceof Map)) return field.name(`${PORTLET}, or an object with "portlet"`)
  const { portlet, title, titleBar, locked, preferences, roles } = field.shape(
    ['portlet'],
    ['title', 'titleBar', 'locked', 'preferences', 'roles'],
  )
  return defined({
    portlet: portlet.name(PORTLET),
    title: title && readTitle(title),
    titleBar: titleBar?.boolean(),
    locked: locked?.boolean(),
    preferences: preferences && readPreferences(preferences),
    roles: roles && readRoles(roles),
  })
}

function readWidth(field: Field): number {
  const { value } = field
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= 12) return value
  throw field.mismatch('a whole number from 1 to 12')
}

function readLayout(layout: Field, windows: Windows): Layout {
  const placed = new Set<string>()
  const place = (field: Field): string => {
    const id = field.name('a window id')
    if (!Object.hasOwn(windows, id)) throw field.error(`is ${quote(id)}, which is no window. Use a key of "windows".`)
    if (placed.has(id)) throw field.error(`places ${quote(id)} a second time. Remove one of the two.`)
    placed.add(id)
    return id
  }
  const stack = (field: Field) => field.items('a window id, or an array of them').map(place)
  const column = (field: Field): LayoutColumn => {
    if (typeof field.value === 'string') return place(field)
    if (!(field.value instanceof Map)) return stack(field)
    const { windows, width } = field.shape(['windows'], ['width'])
    return defined({ windows: windows.items('an array of window ids').map(place), width: width && readWidth(width) })
  }
  return layout
    .items('an array of rows, such as [["catalog", "cart"]]')
    .map((row) => (typeof row.value === 'string' ? place(row) : row.items('a window id or an array').map(column)))
}

function readEditable(field: Field): PageDefinition['editable'] {
  if (field.value === 'user' || field.value === 'admin') return field.value
  throw field.mismatch('"user" or "admin"')
}

export function readPage(field: Field): PageDefinition {
  const page = field.shape(
    ['path', 'windows'],
    ['id', 'title', 'roles', 'hidden', 'layout', 'parent', 'editable', 'home'],
  )
  const wanted = 'a path that starts with "/", such as "/shop"'
  const path = page.path.name(wanted)
  if (!path.startsWith('/')) throw page.path.mismatch(wanted)
  const windows = toRecord(page.windows.members('portlets by window id, such as { "cart": "shop/cart" }'), readWindow)
  return defined({
    path,
    id: page.id?.name('a string'),
    title: page.title && readTitle(page.title),
    roles: page.roles && readRoles(page.roles),
    hidden: page.hidden?.boolean(),
    home: page.home?.boolean(),
    parent: page.parent?.name('the id of a page'),
    editable: page.editable && readEditable(page.editable),
    windows,
    layout: page.layout && readLayout(page.layout, windows),
  })
}
