import type { Page } from '../../model/page.js'
import { isInside } from '../support/elements.js'
import { addedOptionsOf, addOptions, isUnsaved, markSaved, setBaseline, UNSAVED } from './baselines.js'
import { type Field, fieldsOf, read, type Value, write } from './fields.js'
import { Directory, type Identity } from './identity.js'
import { VERSION_FIELD } from './record.js'

/** What one field held, on its way into other markup. */
export interface Draft {
  identity: Identity
  value: Value
  /** The field that it came from, and then the one that has taken it. */
  field?: Field
  options?: HTMLOptionElement[]
  /** The server's value in the field that has taken it. A draft that has found no field has none. */
  served?: Value
}

export function toDrafts(page: Page, root: Element, fields: Field[]): Draft[] {
  const directory = new Directory(page, root)
  return fields.flatMap((field) => {
    const identity = directory.identify(field)
    return identity ? { identity, value: read(field), field, options: addedOptionsOf(field) } : []
  })
}

const isVersion = ({ type, name }: Field): boolean => type === 'hidden' && VERSION_FIELD.test(name)

/**
 * The user's unsaved work. The radio button that was chosen stands for its group. Until the answer to a submit, a draft
 * keeps the version of the record that it began with, so that an optimistic lock sees what others have saved since.
 */
export function collectDrafts(page: Page, root: Element, isAfterSubmit = false): Draft[] {
  const fields = fieldsOf(root)
  const unsaved = fields.filter(
    (field) => !isVersion(field) && isUnsaved(field) && (field.type !== 'radio' || field.checked),
  )
  const forms = isAfterSubmit ? [] : unsaved.map(({ form }) => form)
  return toDrafts(page, root, [
    ...unsaved,
    ...fields.filter((field) => isVersion(field) && field.form && forms.includes(field.form)),
  ])
}

/** Each draft that has a field in this markup, with that field. */
function locate(page: Page, root: Element, drafts: Draft[]): [Draft, Field][] {
  const directory = new Directory(page, root)
  return drafts.flatMap((draft): [Draft, Field][] => {
    const field = isInside(draft.field, root) ? draft.field : (directory.find(draft.identity) as Field | undefined)
    return field ? [[draft, field]] : []
  })
}

/**
 * Writes the drafts into their own records' fields, and returns the fields that it changed. The markup of a refused
 * form repeats what was typed, which is still not saved.
 */
export function placeDrafts(page: Page, root: Element, drafts: Draft[], isRefused: boolean): Field[] {
  const located = locate(page, root, drafts)
  // All before any is written, since a radio button changes its neighbours.
  for (const [draft, field] of located) {
    draft.field = field
    draft.served ??= isRefused ? UNSAVED : read(field)
    setBaseline(field, draft.served)
  }
  return located.flatMap(([{ value, options = [] }, field]) => {
    addOptions(field, options)
    return write(field, value) ? field : []
  })
}

/** Lets the fields of a submit that went through take the server's values, unless the user has typed on. */
export function markSubmitted(page: Page, root: Element, submitted: Draft[]): void {
  for (const [{ value }, field] of locate(page, root, submitted)) markSaved(field, value)
}
