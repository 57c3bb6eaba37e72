import { toCrLf } from '../../hub-protocol/link.js'

/** What to enter, by field name. For a checkbox or a multiple select, name the values to choose. */
export type FormValues = Record<string, string | File | readonly (string | File)[]>

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | HTMLButtonElement

const typeOf = (field: Field): string =>
  field.localName === 'input' || field.localName === 'button'
    ? (field.getAttribute('type')?.toLowerCase() ?? (field.localName === 'button' ? 'submit' : 'text'))
    : field.localName

export const isSubmitButton = (field: Element): boolean => ['submit', 'image'].includes(typeOf(field as Field))

function isDisabled(field: Element): boolean {
  for (let node: Element | null = field; node; node = node.parentElement) {
    if (!node.hasAttribute('disabled')) continue
    if (node === field || (node.localName === 'fieldset' && !node.querySelector('legend')?.contains(field))) return true
  }
  return false
}

/** The enabled fields of a form, also those that name it by their `form` attribute. */
export const fieldsOf = (page: ParentNode, form: Element): Field[] =>
  [...page.querySelectorAll<Field>('input,select,textarea,button')].filter(
    (field) =>
      !isDisabled(field) &&
      (field.hasAttribute('form') ? field.getAttribute('form') === form.getAttribute('id') : form.contains(field)),
  )

function servedValues(field: Field): string[] {
  const type = typeOf(field)
  if (type === 'select') {
    const options = [...field.querySelectorAll('option')].filter((option) => !option.hasAttribute('disabled'))
    const selected = options.filter((option) => option.hasAttribute('selected'))
    const chosen = field.hasAttribute('multiple')
      ? selected
      : selected.length
        ? selected.slice(-1)
        : options.slice(0, 1)
    return chosen.map((option) => option.getAttribute('value') ?? option.textContent.trim())
  }
  if (type === 'checkbox' || type === 'radio')
    return field.hasAttribute('checked') ? [field.getAttribute('value') ?? 'on'] : []
  // A browser's parser drops a first line break, and happy-dom's doesn't.
  if (type === 'textarea') return [field.textContent.replace(/^\r?\n/, '')]
  return type === 'file' ? [] : [field.getAttribute('value') ?? '']
}

/** The entries that a browser would send. happy-dom's own `FormData` gets selects and disabled fieldsets wrong. */
export function fillForm(
  fields: Field[],
  submitter: Element | undefined,
  values: FormValues,
): [string, string | File][] {
  const entries: [string, string | File][] = []
  const entered = new Set<string>()
  // `tags` fills the boxes that are named `tags[]` too.
  const keyOf = (name: string): string => (Object.hasOwn(values, name) ? name : name.replace(/\[\]$/, ''))
  for (const field of fields) {
    const name = field.getAttribute('name')
    const isButton = isSubmitButton(field) || ['button', 'reset'].includes(typeOf(field))
    if (!name || (isButton && field !== submitter) || entered.has(keyOf(name))) continue
    const isGiven = Object.hasOwn(values, keyOf(name))
    if (isGiven) entered.add(keyOf(name))
    const given = [values[keyOf(name)] ?? []].flat()
    // The hidden field before a checkbox is sent in any case.
    const isUnticked = !given.length && typeOf(field) === 'hidden' && field.getAttribute('value') === 'false'
    for (const value of isGiven && !isUnticked ? given : servedValues(field)) {
      entries.push([name, typeof value === 'string' ? toCrLf(value) : value])
    }
  }
  const unknown = Object.keys(values).find((name) => !entered.has(name))
  if (unknown) throw new Error(`The form has no enabled field named "${unknown}"`)
  return entries
}
