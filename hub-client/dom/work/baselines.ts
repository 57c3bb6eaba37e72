// A field holds the user's work when it differs from its baseline: its value once the window's scripts had run.
import { matches } from '../support/elements.js'
import { CONTROL, type Field, isSame, read, type Value } from './fields.js'

const baselines = new WeakMap<Element, Value>()
/** What a field held in a submit that went through. It stands in for the baseline until fresh markup comes. */
const saved = new WeakMap<Element, Value>()
/** True for the options that a select had at its baseline, and false for those that a draft has brought. */
const offered = new WeakMap<Node, boolean>()

/** The fields that a window had before the user touched it. */
export const originals: WeakSet<Element> = new WeakSet()

/** The baseline of a field that is the user's work whatever it holds. */
export const UNSAVED: Value = [undefined]

/** The value in the markup. Only a reset knows it for every kind of control. */
function readServed(field: Field): Value {
  if (!matches(field, CONTROL)) return read(field)
  const form = document.createElement('form')
  const copy = form.appendChild(field.cloneNode(true) as Field)
  HTMLFormElement.prototype.reset.call(form)
  return read(copy)
}

export function setBaseline(field: Field, value: Value = read(field)): void {
  baselines.set(field, value)
  saved.delete(field)
  for (const option of field.localName === 'select' ? field.options : [])
    offered.set(option, offered.get(option) ?? true)
}

export function baselineOf(field: Field): Value {
  if (!baselines.has(field)) setBaseline(field, readServed(field))
  return baselines.get(field) as Value
}

export const resetBaseline = (field: Field): void => setBaseline(field, readServed(field))

export const markSaved = (field: Field, value: Value): unknown => saved.set(field, value)

export const isChanged = (field: Field): boolean => !isSame(read(field), baselineOf(field))

export const isUnsaved = (field: Field): boolean => !isSame(read(field), saved.get(field) ?? baselineOf(field))

/** The chosen options that a widget has added, as one that searches on the server does. */
export const addedOptionsOf = (field: Field): HTMLOptionElement[] =>
  field.localName === 'select' ? [...field.options].filter((option) => option.selected && !offered.get(option)) : []

export function addOptions(field: Field, options: HTMLOptionElement[]): void {
  for (const option of options) {
    const present = [...field.options].find(({ value }) => value === option.value)
    offered.set(present ?? field.appendChild(option.cloneNode(true)), false)
  }
}
