import { allUnkept } from './elements.js'

type Control = HTMLInputElement & Partial<Pick<HTMLSelectElement, 'options'>>

/** The values of fields, by a key that outlasts a morph. */
export type FieldValues = Map<string, string | boolean>

const isCheckable = ({ type }: Control): boolean => type === 'checkbox' || type === 'radio'

const chosen = (options: HTMLOptionsCollection): string =>
  JSON.stringify([...options].filter(({ selected }) => selected).map(({ value }) => value))

const read = (field: Control): string | boolean =>
  field.options ? chosen(field.options) : isCheckable(field) ? field.checked : field.value

/** The value that the server gave. Only a reset knows it for every kind of field. */
function readServed(field: Control): string | boolean {
  const form = document.createElement('form')
  const copy = form.appendChild(field.cloneNode(true) as Control)
  HTMLFormElement.prototype.reset.call(form)
  return read(copy)
}

function write(field: Control, value: string | boolean): void {
  if (read(field) === value) return
  if (field.options) {
    const values: string[] = JSON.parse(value as string)
    for (const option of field.options) option.selected = values.includes(option.value)
  } else if (isCheckable(field)) field.checked = value as boolean
  else field.value = field.type === 'file' ? '' : (value as string)
}

/** Keys each field, button and link by its id, or else by what it is and how many like it come before. */
function controlsOf(frame: Element): Map<string, Control> {
  const controls = new Map<string, Control>()
  const counts: Record<string, number> = {}
  for (const control of allUnkept<Control>(frame, 'input:not([type=hidden]),select,textarea,button,a')) {
    const label = isField(control) ? isCheckable(control) && control.value : control.textContent
    const kind = [control.id, control.type, control.name, label].join()
    counts[kind] = (counts[kind] ?? 0) + 1
    controls.set(kind + counts[kind], control)
  }
  return controls
}

const isField = (control: Control): boolean => !control.matches('a,button')

export const readSubmitted = (frame: Element, form: HTMLFormElement): FieldValues =>
  new Map(
    [...controlsOf(frame)]
      .filter(([, field]) => isField(field) && field.form === form)
      .map(([key, field]) => [key, read(field)]),
  )

/**
 * Runs `change` on a window, then gives the user back their focus, their caret and what they typed. A field that is
 * as it was served, or as it was submitted, takes the server's new value.
 */
export function keepingInput(frame: HTMLElement, submitted: FieldValues | undefined, change: () => void): void {
  const focused = document.activeElement as Control
  // A button that disables itself on submit has dropped the focus by now.
  const hadFocus = frame.contains(focused) || (submitted && focused === document.body)
  const { selectionStart, selectionEnd } = focused
  const typed: FieldValues = new Map()
  let focusedKey = ''
  for (const [key, control] of controlsOf(frame)) {
    if (control === focused) focusedKey = key
    if (isField(control) && read(control) !== (submitted?.get(key) ?? readServed(control)))
      typed.set(key, read(control))
  }

  change()

  const controls = controlsOf(frame)
  for (const [key, control] of controls) if (isField(control) && !typed.has(key)) write(control, readServed(control))
  // Last, so that the user's radio button wins over the server's.
  for (const [key, control] of controls) if (typed.has(key)) write(control, typed.get(key) as string | boolean)
  if (!hadFocus) return
  const heir = controls.get(focusedKey)
  if (heir && heir !== document.activeElement) {
    heir.focus({ preventScroll: true })
    if (selectionStart != null) heir.setSelectionRange(selectionStart, selectionEnd)
  }
  const active = document.activeElement as Element
  if (!frame.contains(active) || active.matches(':disabled')) frame.focus({ preventScroll: true })
}
