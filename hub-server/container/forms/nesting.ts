// `user.name` may be a key of the schema, or a path into it. The keys that the schema reads tell which.
import { isString } from '../../../hub-protocol/checks.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen, recover } from '../../support/awaitable.js'
import { type Conversion, validateForm } from './conversion.js'
import { FormLimitError, FormValue } from './form-value.js'
import { LIST_MARK, LIST_SUFFIX, toPath, withoutMark, withoutSuffix } from './names.js'

export type Fields = ReadonlyMap<string, readonly unknown[]>

const DEEPEST = 10

interface Field {
  key: string
  path: string[]
  values: readonly unknown[]
  isList: boolean
}

/** A mark has no value, and gives way to a field of its own path. */
function toFields(fields: Fields): Field[] {
  const byKey = new Map<string, Field>()
  for (const [name, values] of fields) {
    const key = withoutSuffix(withoutMark(name))
    const isMark = withoutMark(name) !== name
    const isList = isMark ? name.startsWith(LIST_MARK) : name.endsWith(LIST_SUFFIX) || !values.length
    if (!isMark || !byKey.has(key)) byKey.set(key, { key, path: toPath(key), values: isMark ? [] : values, isList })
  }
  return [...byKey.values()]
}

function toTree(fields: Field[], isNested: (field: Field) => boolean): FormValue {
  const root = new FormValue('')
  for (const field of fields) {
    const path = isNested(field) ? field.path : [field.key]
    if (path.length > DEEPEST) throw new FormLimitError(`A field's name may have ${DEEPEST} levels at most`)
    // As an own key it would harm nothing here, but it would in the first `Object.assign` that the result meets.
    if (path.length > 1 && path.includes('__proto__')) continue
    path.reduce((parent, key) => parent.member(key, parent === root), root).fill(field.values, field.isList)
  }
  root.settle(true)
  return root
}

/** Runs the schema on these fields, for nothing but to see which keys it looks for. */
function keysReadBy(conversion: Conversion, fields: Field[]): Awaitable<Set<string>> {
  const keys = new Set<string>()
  const note = (key: string | symbol): void => {
    // Libraries read these to tell what kind of object they have.
    if (isString(key) && key !== 'then' && !(key in Object.prototype)) keys.add(key)
  }
  const wrap = (data: object): object =>
    new Proxy(data, {
      has(target, key) {
        note(key)
        return Reflect.has(target, key)
      },
      get(target, key) {
        note(key)
        return Reflect.get(target, key)
      },
    })
  const root = toTree(fields, () => false)
  // A transform may well throw for half a form.
  const trial = recover<unknown>(
    () => validateForm(root, { ...conversion, wrap }),
    () => {},
  )
  return andThen(trial, () => keys)
}

/** Nests the names whose first key the schema looks for, unless it looks for the whole name. */
export function nestFields(given: Fields, conversion: Conversion): Awaitable<FormValue> {
  const fields = toFields(given)
  const sent = new Set(fields.filter(({ values }) => values.length).map(({ key }) => key))
  const mayNest = ({ path }: Field): boolean => path.length > 1 && !sent.has(path[0] as string)
  if (!fields.some(mayNest)) return toTree(fields, () => false)
  const plain = fields.filter((field) => !mayNest(field))
  return andThen(keysReadBy(conversion, plain), (keys) =>
    toTree(fields, (field) => mayNest(field) && keys.has(field.path[0] as string) && !keys.has(field.key)),
  )
}
