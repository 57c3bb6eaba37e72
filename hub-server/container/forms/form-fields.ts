import { html } from 'hono/html'
import { isRecord } from '../../../hub-protocol/checks.js'
import { ADD_ROW, REMOVE_ROW } from '../../../hub-protocol/rows.js'
import type { Attributes, Choices, Field, Fields, Html, RowTexts } from '../../definitions/forms.js'
import type { Awaitable, Markup } from '../../definitions/values.js'
import { toAttributes } from '../../support/markup.js'
import { LIST_MARK, LIST_SUFFIX, ROW_MARK, toPath } from './names.js'
import { isTicked, toFieldText } from './scalars.js'
import { countTo, type TypedForm } from './typed-form.js'

/** What all the fields of one form share. */
export interface FormSource {
  idPrefix: string
  record: unknown
  /** Set if this form is the one that was refused. */
  typed: TypedForm | undefined
  translate(error: string): string
  /** Set once a control has `autofocus`. */
  hasFocus?: boolean
}

/** Enter presses a form's first submit button, which must not be one that removes a row. */
const DEFAULT_BUTTON = html`<input type="submit" value="" tabindex="-1" aria-hidden="true" hidden>`

const mark = (name: string): Html => html`<input type="hidden" name="${name}">`

const rowButton = (name: string, value: string, label: string): Html =>
  html`<button class="portlet-row-button" name="${name}" value="${value}" formnovalidate>${label}</button>`

const errorText = ({ error, errorId }: Pick<Field, 'error' | 'errorId'>): Html =>
  html`${error && html`<p class="portlet-field-error" id="${errorId}">${error}</p>`}`

const labelled = (field: Field, label: Markup, control: Html): Html =>
  html`<div class="portlet-field"><label for="${field.id}">${label}</label>${control}${errorText(field)}</div>`

/** A value that is no choice becomes one, or a save would change it unasked. */
function toPairs(choices: Choices, values: readonly string[]): [value: string, label: string][] {
  const pairs = isRecord(choices) ? Object.entries(choices) : (choices as readonly unknown[])
  const listed = pairs.map((each): [string, string] =>
    Array.isArray(each) ? [`${each[0]}`, `${each[1]}`] : [`${each}`, `${each}`],
  )
  const unlisted = values.filter((value) => !listed.some(([each]) => each === value))
  return [...unlisted.map((value): [string, string] => [value, value]), ...listed]
}

/** A key of the record may have dots of its own. */
const valueAt = (record: unknown, path: string): unknown =>
  Object(record)[path] ?? toPath(path).reduce((value, key) => Object(value)[key], record)

/** The fields of a form, or of one of its rows. Its functions work detached from it. */
export class FormFields implements Fields<Record<string, unknown>> {
  readonly #source: FormSource
  readonly #prefix: string

  /** `prefix` is the path of a row. */
  constructor(source: FormSource, prefix = '') {
    this.#source = source
    this.#prefix = prefix
  }

  readonly field = (path: string): Field => this.#describe(path)

  readonly input = (path: string, label: Markup, more: Attributes = {}): Html => {
    const field = this.#describe(path, more.type)
    const value = /^(password|file)$/.test(`${more.type}`) ? undefined : field.value
    return labelled(field, label, html`<input ${this.#control(field, { value, ...more })}>`)
  }

  readonly textarea = (path: string, label: Markup, more?: Attributes): Html => {
    const field = this.#describe(path)
    // The parser drops a line break that starts the element.
    const text = field.value.replace(/^[\r\n]/, '\n$&')
    return labelled(field, label, html`<textarea ${this.#control(field, more)}>${text}</textarea>`)
  }

  readonly select = (path: string, label: Markup, choices: Choices, more: Attributes = {}): Html => {
    const field = this.#describe(path)
    const values = more.multiple ? field.values : [field.value]
    const options = toPairs(choices, values).map(
      ([value, text]) => html`<option ${toAttributes({ value, selected: values.includes(value) })}>${text}</option>`,
    )
    const name = more.multiple ? field.name + LIST_SUFFIX : field.name
    const control = html`<select ${this.#control(field, { name, ...more })}>${options}</select>`
    return labelled(field, label, more.multiple ? html`${mark(LIST_MARK + field.name)}${control}` : control)
  }

  readonly checkbox = (path: string, label: Markup, more: Attributes = {}): Html => {
    const field = this.#describe(path)
    const box = html`<input ${this.#control(field, { type: 'checkbox', value: 'true', checked: isTicked(field.values.at(-1) ?? ''), ...more })}>`
    // Without it, a schema's default would tick the box again.
    const unticked = toAttributes({ type: 'hidden', name: field.name, value: 'false', disabled: more.disabled })
    return html`<div class="portlet-field"><input ${unticked}><label>${box} ${label}</label>${errorText(field)}</div>`
  }

  readonly choices = (path: string, legend: Markup, choices: Choices, { multiple, ...more }: Attributes = {}): Html => {
    const field = this.#describe(path)
    const own = multiple ? { type: 'checkbox', name: field.name + LIST_SUFFIX } : { type: 'radio' }
    const boxes = toPairs(choices, field.values).map(([value, text], index) => {
      const attributes = { ...own, id: `${field.id}-${index}`, value, checked: field.values.includes(value), ...more }
      return html`<label><input ${this.#control(field, attributes)}> ${text}</label>`
    })
    return html`<fieldset class="portlet-field"><legend>${legend}</legend>${multiple && mark(LIST_MARK + field.name)}${boxes}${errorText(field)}</fieldset>`
  }

  readonly rows = (
    path: string,
    legend: string,
    render: (row: never) => Awaitable<Markup>,
    { add = 'Add a row', remove = 'Remove' }: RowTexts = {},
  ): Html => {
    const { typed, record, translate } = this.#source
    const { name, errorId } = this.#describe(path)
    const stored = valueAt(record, name)
    const indexes = typed?.hasList(name) ? typed.rowsOf(name) : countTo(Array.isArray(stored) ? stored.length : 0)
    const rows = indexes.map((index, place) => {
      const row = `${name}.${index}`
      const content = render(new FormFields(this.#source, row) as never)
      const isField = !!typed?.valuesOf(row)?.length
      const error = isField ? undefined : typed?.ownErrorOf(row)
      return html`<div class="portlet-row" role="group" aria-label="${legend} ${place + 1}">${mark(ROW_MARK + row)}${content}${rowButton(REMOVE_ROW, row, remove)}${errorText({ error: error && translate(error), errorId: `${errorId}-${index}` })}</div>`
    })
    const error = typed?.ownErrorOf(name)
    return html`<fieldset ${toAttributes({ class: 'portlet-rows', 'aria-describedby': error && errorId })}><legend>${legend}</legend>${DEFAULT_BUTTON}${mark(LIST_MARK + name)}${rows}${errorText({ error: error && translate(error), errorId })}${rowButton(ADD_ROW, name, add)}</fieldset>`
  }

  #describe(path: string, type?: unknown): Field {
    const { idPrefix, typed, record, translate } = this.#source
    const name = [this.#prefix, path].filter(Boolean).join('.')
    const id = `${idPrefix}-${name.replace(/[^\p{L}\p{N}_]/gu, '-')}`
    const errorId = `${id}-error`
    const found = typed?.errorOf(name)
    const error = found && translate(found)
    const stored = [this.#isInAddedRow ? [] : (valueAt(record, name) ?? [])]
      .flat()
      .map((each) => toFieldText(each, type))
    const sent = typed?.valuesOf(name)
    // A text that wasn't sent was disabled, or in another form. A box that wasn't sent was unticked.
    const values = sent ?? stored
    const checked = isTicked((typed ? sent : stored)?.at(-1) ?? '')
    const aria = error ? { 'aria-invalid': 'true', 'aria-describedby': errorId } : {}
    const attributes = toAttributes({ id, name, ...aria }) as Field['attributes']
    return { name, id, value: values[0] ?? '', values, checked, error, errorId, attributes }
  }

  /** A new row may have the index of a stored one that was removed. */
  get #isInAddedRow(): boolean {
    const added = this.#source.typed?.addedRow
    return !!added && `${this.#prefix}.`.startsWith(`${added}.`)
  }

  /** Without JavaScript the page loads anew, and `autofocus` leads to the first error or the new row. */
  #control(field: Field, more: Attributes = {}): Markup {
    const source = this.#source
    const autofocus = !source.hasFocus && (!!field.error || this.#isInAddedRow)
    source.hasFocus ||= autofocus
    const describedBy = [more['aria-describedby'], field.attributes['aria-describedby']].filter(Boolean).join(' ')
    return toAttributes({ ...field.attributes, autofocus, ...more, 'aria-describedby': describedBy || undefined })
  }
}
