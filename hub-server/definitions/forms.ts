import type { HtmlEscapedString } from 'hono/utils/html'
import type { Awaitable, Markup } from './values.js'

/** The outcome of `bind`. Errors are by whole path, such as `items.0.qty`; those about the whole form have the name `''`. */
export type Binding<T> = { ok: true; value: T } | { ok: false; errors: Record<string, string[]> }

/** The form that `bind` refused, for the window's next render. Otherwise it is empty. */
export interface RefusedForm {
  readonly errors: Readonly<Record<string, readonly string[]>>
  /** The first error of the field, or of anything inside it. */
  getError(name: string): string | undefined
  /** What the user typed. */
  getValue(name: string, fallback?: string): string
  getValues(name: string, fallback?: string[]): string[]
  /** The indexes of the list's rows as the user left them, or else the numbers below `count`. */
  getRows(name: string, count?: number): number[]
}

/** What `html` and JSX both take as a child. */
export type Html = Awaitable<HtmlEscapedString>

/** More attributes for a control. `true` gives one without a value, and `false` or `undefined` none. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>

/** Values that are their own labels, pairs of a value and its label, or labels by value. */
export type Choices =
  readonly (string | number | readonly [value: string | number, label: string])[] | Readonly<Record<string, string>>

/** The labels of the buttons that add and remove rows. */
export interface RowTexts {
  add?: string
  remove?: string
}

type Leaf = string | number | bigint | boolean | Date | Blob | null | undefined

/** The paths into a value, such as `title`, `address.city` and `items.${number}.qty`, down to five levels. */
export type FieldPath<T, Depth extends unknown[] = []> = Depth['length'] extends 5
  ? never
  : T extends Leaf
    ? never
    : T extends readonly (infer Item)[]
      ? `${number}` | `${number}.${FieldPath<Item, [...Depth, 0]>}`
      : { [Key in keyof T & string]: Key | `${Key}.${FieldPath<T[Key], [...Depth, 0]>}` }[keyof T & string]

type ValueAt<T, Path> = T extends Leaf
  ? never
  : Path extends keyof T
    ? T[Path]
    : Path extends `${infer Key}.${infer Rest}`
      ? ValueAt<T extends readonly (infer Item)[] ? Item : T[Key & keyof T], Rest>
      : never

type RowOf<List> = List extends readonly (infer Row)[] ? Row : never

/** In a row that is a plain value, the row itself has the path `''`. */
type PathIn<T> = [T] extends [Leaf] ? '' : unknown extends T ? string : FieldPath<T>

/** A record with any of the schema's keys. */
export type FormRecord<T> = T extends Leaf
  ? unknown
  : T extends readonly (infer Item)[]
    ? readonly FormRecord<Item>[]
    : { readonly [Key in keyof T]?: FormRecord<T[Key]> | null }

/** All about one field, for markup of your own. */
export interface Field {
  readonly name: string
  readonly id: string
  /** What the user typed, or else the record's value. */
  readonly value: string
  readonly values: readonly string[]
  readonly checked: boolean
  readonly error: string | undefined
  /** The id to give the element that shows the error. */
  readonly errorId: string
  /** The id, the name and the ARIA attributes. They go into a tag of `html` as they are, and into JSX by a spread. */
  readonly attributes: Readonly<{ id: string; name: string; 'aria-invalid'?: 'true'; 'aria-describedby'?: string }>
}

/** The fields of a form, or of one row. Each function but `field` gives a whole control, with its label and its error. */
export interface Fields<T> {
  field(path: PathIn<T>): Field
  input(path: PathIn<T>, label: Markup, attributes?: Attributes): Html
  textarea(path: PathIn<T>, label: Markup, attributes?: Attributes): Html
  select(path: PathIn<T>, label: Markup, choices: Choices, attributes?: Attributes): Html
  checkbox(path: PathIn<T>, label: Markup, attributes?: Attributes): Html
  /** Radio buttons, or with `multiple` checkboxes. */
  choices(path: PathIn<T>, legend: Markup, choices: Choices, attributes?: Attributes): Html
  /**
   * A list's rows, with buttons that add and remove them.
   *
   * @example
   * form.rows('parts', 'Parts', (row) => [row.input('name', 'Part'), row.input('qty', 'Quantity')])
   */
  rows<Path extends PathIn<T>>(
    path: Path,
    legend: string,
    render: (row: Fields<RowOf<ValueAt<T, Path>>>) => Awaitable<Markup>,
    texts?: RowTexts,
  ): Html
}

/** What `c.formFor` gives. */
export interface Form<T> extends Fields<T> {
  /** The `method` and `action` of the form's tag. */
  readonly attributes: Readonly<{ method: 'post'; action: string }>
  /** The error about the whole form, if there is one. */
  readonly alert: Html
}
