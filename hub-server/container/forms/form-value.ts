import { isString } from '../../../hub-protocol/checks.js'
import { setOwn } from '../../../hub-protocol/parameters.js'
import type { Complaint, Kind } from './complaints.js'
import { isIndex } from './names.js'
import { isTicked, toBigInt, toDate, toNumber } from './scalars.js'

/** Stands for a key that the schema doesn't get. To ArkType and `exactOptional`, that differs from `undefined`. */
const ABSENT = Symbol('absent')
const BLANKS = [undefined, ABSENT, null]

/** A form whose names pass a limit. It is refused like an invalid one. */
export class FormLimitError extends RangeError {}

/** What a `FormValue` needs to know of the binding that it is part of. */
export interface Rules {
  mostRows: number
  /** False if the schema would take `null` or `undefined` at this place for a value. */
  mayBe(blank: unknown): boolean
}

/** One value of a form: a field, an item of a repeated field, or a group. It changes until the schema takes it. */
export class FormValue {
  /** The whole path, with the indexes that the form sent. */
  readonly name: string
  /** True if a field has just this name. Otherwise the names of its children make it up, or only the schema has it. */
  isField = false
  readonly #children = new Map<string, FormValue>()
  readonly #tried = new Set<Kind>()
  #sent: unknown = ABSENT
  /** The children in order, while it is a list. */
  #items: FormValue[] | undefined
  #isObject = false
  /** What the schema gets in place of all that. */
  #standIn: { value: unknown } | undefined
  /** The stand-ins that are left to try for a blank value. The last is the one to be refused with. */
  #blanks: ({ value: unknown } | undefined)[] | undefined

  constructor(name: string) {
    this.name = name
  }

  /** The child with this key, which is made if it is missing. */
  member(key: string, isRoot = false): FormValue {
    const child = this.#children.get(key) ?? new FormValue(isRoot ? key : `${this.name}.${key}`)
    this.#children.set(key, child)
    return child
  }

  /** Takes what a field sent: one value as itself, and several as a list. */
  fill(values: readonly unknown[], isList: boolean): void {
    this.isField ||= values.length > 0
    if (isList || values.length > 1) {
      this.#items = values.map((value, index) => this.#item(index, value))
    } else if (values.length) this.#sent = values[0]
  }

  /** Comes once all fields are in. Indexes from 0 with no gap make a list, and any other keys an object. */
  settle(isRoot = false): void {
    for (const child of this.#children.values()) child.settle()
    if (!this.#children.size && !isRoot) return
    const items = Array.from({ length: this.#children.size }, (_, index) => this.#children.get(`${index}`))
    this.#items = !isRoot && items.every((item) => !!item) ? items : undefined
    this.#isObject = !this.#items
    this.isField = false
  }

  /** The child that the schema knows by this key. A list has no room for another. */
  find(key: string, isRoot: boolean): FormValue | undefined {
    if (this.#standIn) return
    return this.#isObject ? this.member(key, isRoot) : this.#items?.[Number(key)]
  }

  /** True for an object whose fields were all left empty, which may be optional as a whole. */
  get isBlankGroup(): boolean {
    return this.#isObject && !this.#blanks && this.#isBlank
  }

  get isList(): boolean {
    return !!this.#items
  }

  /** A new copy each time, since a validator may change its input. */
  toData(): unknown {
    if (this.#standIn) return this.#standIn.value
    if (this.#items) return this.#items.map((item) => item.toData()).map((data) => (data === ABSENT ? undefined : data))
    if (!this.#isObject) return this.#sent
    const object: Record<string, unknown> = {}
    for (const [key, child] of this.#children) {
      const data = child.toData()
      if (data !== ABSENT) setOwn(object, key, data)
    }
    return object
  }

  /** Tries the next reading that may suit the schema. False if there is none left. */
  adapt(complaint: Omit<Complaint, 'path'>, rules: Rules): boolean {
    const { expected } = complaint
    const kind = expected.find((each) => !this.#tried.has(each) && this.#convert(each, expected, rules))
    if (kind) {
      this.#tried.add(kind)
      this.#blanks = undefined
      return true
    }
    // A name such as `go.x`, beside a plain field `go` that wasn't sent, is no part of that field.
    const isStray =
      this.#children.size > 0 && expected.length > 0 && !expected.some((each) => /array|object/.test(each))
    return (this.#isBlank || isStray) && this.#tryBlank(complaint, rules)
  }

  get #isBlank(): boolean {
    const parts = this.#items ?? [...this.#children.values()]
    if (this.#items || this.#isObject) return parts.every((part) => part.#isBlank || part.#sent === 'false')
    return this.#sent === ABSENT || this.#sent === null || this.#text === ''
  }

  get #text(): string | undefined {
    return isString(this.#sent) ? this.#sent.trim() : undefined
  }

  #item(index: number, value: unknown): FormValue {
    const item = new FormValue(`${this.name}.${index}`)
    item.#sent = value
    return item
  }

  #convert(kind: Kind, expected: Kind[], rules: Rules): boolean {
    if (kind === 'array') return this.#becomeList(rules)
    if (kind === 'object' && this.#items && !this.isField) return this.#becomeObject()
    const value = this.#readAs(kind, expected.length === 1)
    if (value !== undefined) this.#standIn = { value }
    return value !== undefined
  }

  #readAs(kind: Kind, isOnlyKind: boolean): unknown {
    const text = this.#text ?? ''
    if (kind === 'number') return toNumber(text)
    if (kind === 'bigint') return toBigInt(text)
    // ArkType calls a date that may be null an object.
    if (kind === 'date' || kind === 'object') return toDate(text)
    if (kind !== 'boolean') return
    // A hidden field before a checkbox of the same name stands for "not ticked".
    const sent = (this.#items?.at(-1) ?? this).#sent
    if (sent === ABSENT || sent === null) return false
    if (isString(sent) && (isOnlyKind || /^(true|false|on)$/.test(sent))) return isTicked(sent)
  }

  #becomeList({ mostRows }: Rules): boolean {
    if (this.#items) return false
    const rows = [...this.#children].filter(([key, child]) => isIndex(key) || child.#children.size > 0)
    const [farKey] = rows.find(([key]) => isIndex(key) && Number(key) >= mostRows) ?? []
    if (farKey) throw new FormLimitError(`A row's index must be below ${mostRows} (limits.formFields)`)
    if (rows.every(([key]) => isIndex(key))) rows.sort(([a], [b]) => Number(a) - Number(b))
    const isSingle = !this.#isObject && this.#sent !== ABSENT && this.#sent !== null
    this.#items = isSingle ? [this.#item(0, this.#sent)] : rows.map(([, row]) => row)
    this.#isObject = false
    this.#standIn = undefined
    return true
  }

  #becomeObject(): true {
    this.#items = this.#standIn = undefined
    this.#isObject = true
    return true
  }

  #tryBlank({ expected, isRule }: Omit<Complaint, 'path'>, { mayBe }: Rules): boolean {
    // The schema has taken the stand-in, and a rule such as "needed when urgent" is what the user should read.
    if (this.#blanks && isRule) return false
    this.#blanks ??= [...BLANKS.filter(mayBe).map((value) => ({ value })), this.#refusedAs(expected, mayBe)]
    if (!this.#blanks.length) return false
    this.#standIn = this.#blanks.shift()
    // An object of unticked boxes sends nothing at all.
    if (!this.#blanks.length && !this.isField && !this.#items && expected.includes('object')) this.#becomeObject()
    return true
  }

  /** What gets the best message from a schema that takes no blank: an empty text stays one, unless no text will do. */
  #refusedAs(expected: Kind[], mayBe: Rules['mayBe']): { value: unknown } | undefined {
    if (this.#standIn || this.#items || this.#isObject) return this.#standIn
    const isNothing = this.#sent === ABSENT || expected.includes('number')
    return isNothing && mayBe(undefined) ? { value: undefined } : undefined
  }
}
