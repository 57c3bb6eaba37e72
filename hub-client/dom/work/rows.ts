// The server adds and removes a form's rows. Until its answer is here, the form has to be as it will be then.
import { ADD_ROW, REMOVE_ROW } from '../../../hub-protocol/rows.js'
import { controlsOf, type Field } from './fields.js'

export const isRowButton = ({ name }: { name: string }): boolean => name === ADD_ROW || name === REMOVE_ROW

export const hasRows = (form: HTMLFormElement): boolean => controlsOf(form).some(isRowButton)

/** A row's path, such as `items.2`, as a pattern that finds it in a name with dots or with brackets. */
const toPattern = (row: string): RegExp =>
  new RegExp(`(?<=^|:)${row.replace(/[^\w.]/g, '\\$&').replaceAll('.', '\\]?[.[]')}(?=$|[.[\\]])`)

const controlsIn = (form: HTMLFormElement, row: string): Field[] =>
  controlsOf(form).filter((control) => toPattern(row).test(isRowButton(control) ? control.value : control.name))

/** Keeps a row that is being removed out of any submit that follows. */
export function disableRow(form: HTMLFormElement, row: string): void {
  for (const control of controlsIn(form, row)) if (!isRowButton(control)) control.disabled = true
}

/** A save closes the gaps between the indexes. This does so first, so that what the user types meanwhile stays with its row. */
export function closeGaps(form: HTMLFormElement): void {
  const counts = new Map<string, number>()
  const moves = controlsOf(form).flatMap(({ name, value }) => {
    const list = value?.replace(/\d+$/, '')
    if (name !== REMOVE_ROW || controlsIn(form, value).some((each) => each.type === 'hidden' && each.disabled))
      return []
    counts.set(list, (counts.get(list) ?? 0) + 1)
    return { from: value, index: `${(counts.get(list) as number) - 1}`, controls: controlsIn(form, value) }
  })
  // In the document a row's button follows those of its own rows, so inner indexes change first.
  for (const { from, index, controls } of moves) {
    const renumber = (path: string): string => path.replace(/\d+$/, index)
    for (const control of controls) {
      control.name = control.name.replace(toPattern(from), renumber)
      if (control.id) control.id = control.id.replace(from.replaceAll('.', '-'), renumber)
    }
  }
}
