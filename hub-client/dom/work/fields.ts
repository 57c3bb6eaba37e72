import { FORM_FIELD } from '../../transport/portal-link.js'
import { closest, contentOf, matches } from '../support/elements.js'

/** Anything that holds the user's work. Only some have the members of an input. */
export type Field = HTMLInputElement & Pick<HTMLSelectElement, 'options' | 'selectedOptions'> & { open: boolean }
export type Value = unknown[]

interface Access {
  read(field: Field): Value
  write(field: Field, value: Value): void
}

export const CONTROL = 'input,select,textarea'
const FIELD = `input:not([type=submit],[type=button],[type=reset],[type=image],[name=${FORM_FIELD}]),select,textarea,details,[contenteditable]:not([contenteditable=false])`

const property = (name: 'value' | 'checked' | 'open' | 'innerHTML'): Access => ({
  read: (field) => [field[name]],
  write: (field, [value]) => Object.assign(field, { [name]: value }),
})

const SELECT: Access = {
  read: ({ options }) => [...options].filter(({ selected }) => selected).map(({ value }) => value),
  write(field, values) {
    const options = [...field.options]
    // A choice that is no longer on offer gives way to the server's.
    if (!field.multiple && !options.some(({ value }) => values.includes(value))) return
    for (const option of options) option.selected = values.includes(option.value)
  },
}

const FILES: Access = {
  read: ({ files }) => [...(files ?? [])],
  write(field, files) {
    const transfer = new DataTransfer()
    for (const file of files) transfer.items.add(file as File)
    field.files = transfer.files
  },
}

const isCustomField = (element: Element): boolean => 'formAssociated' in element.constructor && 'value' in element

export const isCheckable = (field: Field): boolean =>
  /^(checkbox|radio)$/.test(field.type) || (isCustomField(field) && 'checked' in field)

function accessOf(field: Field): Access {
  if (isCheckable(field)) return property('checked')
  if (field.localName === 'select') return SELECT
  if (field.localName === 'details') return property('open')
  if (field.type === 'file') return FILES
  return property(matches(field, CONTROL) || isCustomField(field) ? 'value' : 'innerHTML')
}

export const isField = (element: Element): element is Field => matches(element, FIELD) || isCustomField(element)

export const fieldsOf = (root: ParentNode): Field[] => contentOf(root).filter(isField)

export const formOf = (element: Element): HTMLFormElement | undefined =>
  (element as Field).form ?? closest<HTMLFormElement>(element, 'form')

/** A field named `elements` would hide the form's own. */
export const controlsOf = (form: HTMLFormElement): Field[] =>
  [...Reflect.get(HTMLFormElement.prototype, 'elements', form)] as Field[]

export const read = (field: Field): Value => accessOf(field).read(field)

export const isSame = (a: Value, b: Value): boolean =>
  a.length === b.length &&
  a.every((each, index) => each === b[index] || (Array.isArray(each) && `${each}` === `${b[index]}`))

/** True if that changed the field. An equal value isn't written, since that would end a composition. */
export function write(field: Field, value: Value): boolean {
  const isNew = !isSame(read(field), value)
  if (isNew) accessOf(field).write(field, value)
  return isNew
}
