import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import { ADD_ROW, REMOVE_ROW } from '../../../hub-protocol/rows.js'
import type { RefusedForm } from '../../definitions/forms.js'
import { isIndex, isWithin, LIST_MARK, toDotted, withoutMark } from './names.js'

/** What a refused form sent, and its errors, under dotted names. A row that its button adds or removes counts already. */
export class TypedForm {
  readonly errors: InvalidForm['errors']
  /** The path of the row that the form's button has added. */
  readonly addedRow: string | undefined
  readonly #values = new Map<string, string[]>()
  readonly #errors: Map<string, string[]>
  readonly #sent: InvalidForm['values']

  constructor({ errors, itemErrors, values }: InvalidForm) {
    this.errors = errors
    this.#sent = values
    this.#errors = new Map(Object.entries({ ...errors, ...itemErrors }).map(([name, list]) => [toDotted(name), list]))
    const removed = getOwn(values, REMOVE_ROW)?.[0]
    for (const [name, list] of Object.entries(values)) {
      const path = toDotted(withoutMark(name))
      if (removed && isWithin(path, toDotted(removed))) continue
      if (withoutMark(name) === name) this.#values.set(path, withoutNulls(list))
      else if (!this.#values.has(path)) this.#values.set(path, [])
    }
    const list = getOwn(values, ADD_ROW)?.[0]
    if (!list) return
    this.addedRow = `${toDotted(list)}.${(this.rowsOf(list).at(-1) ?? -1) + 1}`
    this.#values.set(this.addedRow, [])
  }

  /** Gives nothing for a name that wasn't sent. */
  valuesOf(name: string): string[] | undefined {
    const exact = getOwn(this.#sent, name)
    const values = this.#values.get(toDotted(name))
    return values && exact ? withoutNulls(exact) : values
  }

  ownErrorOf(name: string): string | undefined {
    return (getOwn(this.errors, name) ?? this.#errors.get(toDotted(name)))?.[0]
  }

  /** The first error of this field, or of anything inside it. */
  errorOf(name: string): string | undefined {
    const path = toDotted(name)
    return this.ownErrorOf(name) ?? [...this.#errors].find(([each]) => path && isWithin(each, path))?.[1][0]
  }

  hasList(name: string): boolean {
    return Object.hasOwn(this.#sent, LIST_MARK + name) || this.rowsOf(name).length > 0
  }

  rowsOf(name: string): number[] {
    const prefix = `${toDotted(name)}.`
    const keys = [...this.#values.keys()]
      .filter((path) => path.startsWith(prefix))
      .map((path) => path.slice(prefix.length).split('.', 1)[0] as string)
    return [...new Set(keys.filter(isIndex).map(Number))].sort((a, b) => a - b)
  }
}

const withoutNulls = (values: (string | null)[]): string[] => values.filter((value) => value !== null)

export const countTo = (length: number): number[] => Array.from({ length }, (_, index) => index)

/** A field that a refused form didn't send, such as a cleared checkbox, was empty: it must not get its default back. */
export const toRefusedForm = (typed: TypedForm | undefined): RefusedForm => ({
  errors: typed?.errors ?? {},
  getError: (name) => typed?.errorOf(name),
  getValue: (name, fallback = '') => (typed ? (typed.valuesOf(name)?.[0] ?? '') : fallback),
  getValues: (name, fallback = []) => (typed ? (typed.valuesOf(name) ?? []) : fallback),
  getRows: (name, count = 0) => typed?.rowsOf(name) ?? countTo(count),
})
