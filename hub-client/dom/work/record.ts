// What markup says about the record that a field belongs to.
import type { Page } from '../../model/page.js'
import { formAttribute } from '../../support/forms.js'
import { FORM_FIELD } from '../../transport/portal-link.js'
import { all, attribute, groupBy, isInside, matches, parentOf, textsOf } from '../support/elements.js'
import { subjectOf, toLink } from '../support/urls.js'
import { isChanged } from './baselines.js'
import { controlsOf, type Field } from './fields.js'

/** Hidden fields with such names change while their record stays the same. */
export const VERSION_FIELD = /version|revision|etag|modified|updated/i
const TOKEN_FIELD = /csrf|xsrf|token|nonce|stamp|formdate|p_auth/i
/** A button with such a name says what to do, and not to which record. */
const COMMAND = /action|^(op|do|cmd|command|intent|submit)$/i
/** A long value, or one with markup, is an editor's content. */
const KEY = /^[^<]{0,80}$/

export type Keys = Record<string, string>

export interface FormRecord {
  /** What its action will see, apart from the fields. */
  action: string
  keys: Keys
}

export interface Row {
  keys: Keys
  texts: string[]
  /** True for an item of a table or a list that has nothing but its text to go by. */
  isAnonymous: boolean
}

function actionOf(page: Page, url: string): string {
  const link = url ? toLink(page, url) : undefined
  if (!link || !page.windows.has(link.windowId)) return url
  return subjectOf(page, link.windowId, link.state) + JSON.stringify([link.actionParameters, link.appended])
}

function keysOf(page: Page, controls: Field[]): Keys {
  const keys: Keys = Object.create(null)
  const hidden = controls.filter(
    ({ type, name }) => type === 'hidden' && !VERSION_FIELD.test(name) && !TOKEN_FIELD.test(name),
  )
  const isKey = (field: Field): boolean =>
    KEY.test(field.value) && !(field.ownerDocument === document && isChanged(field))
  for (const [name, fields] of groupBy(hidden, ({ name }) => name)) {
    if (fields.every(isKey)) keys[name] = fields.map(({ value }) => value).join()
  }
  const buttons = controls.filter(
    (control) => matches(control, 'button:is([name],[formaction])') && !COMMAND.test(control.name),
  )
  for (const [name, [only, second]] of groupBy(buttons, ({ name }) => `button ${name}`)) {
    if (only && !second) keys[name] = only.value + actionOf(page, attribute(only, 'formaction'))
  }
  return keys
}

export function recordOf(page: Page, form: HTMLFormElement | undefined): FormRecord {
  const controls = form ? controlsOf(form) : []
  // A search form is about no record.
  if (!form || controls.some(({ name }) => name === FORM_FIELD)) return { action: '', keys: {} }
  return { action: actionOf(page, formAttribute(form, null, 'action')), keys: keysOf(page, controls) }
}

/** The widest element around this one that holds neither of its neighbours. */
function widestAround(element: Element, neighbours: Element[]): Element {
  let row = element
  for (
    let node = parentOf(row);
    node && !neighbours.some((other) => isInside(other, node as Node));
    node = parentOf(node)
  ) {
    if (node instanceof Element) row = node
  }
  return row
}

/** `neighbours` are the elements of the same kind before and after. Without any, the row is the item that it is in. */
export function rowOf(page: Page, root: Element, element: Element, neighbours: Element[]): Row {
  const item = element.closest('tr,li,[role=row]')
  const isItem = isInside(item, root)
  const row = neighbours.length ? widestAround(element, neighbours) : isItem ? item : element.parentElement
  const nodes = row && row !== element ? textsOf(row) : [element.previousSibling]
  const keys: Keys = {}
  if (row && (neighbours.length || isItem)) {
    Object.assign(keys, keysOf(page, all(row, 'input,button')))
    if (attribute(row, 'id')) keys['#'] = attribute(row, 'id')
  }
  return {
    keys,
    texts: nodes.map((node) => node?.textContent?.trim() ?? ''),
    isAnonymous: isItem && !Object.keys(keys).length,
  }
}
