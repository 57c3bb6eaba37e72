// A form sends only text, and can't tell one ticked box from a list of one. So the values that a schema objects to are
// read in another way, and the schema gets another try.
import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Awaitable } from '../../definitions/values.js'
import { andThen } from '../../support/awaitable.js'
import { type Complaint, complaintsOf } from './complaints.js'
import type { FormValue } from './form-value.js'
import { coercesBlank } from './zod-coercion.js'

/** Enough for an empty group, then a list in it, then an empty field of that list's rows. */
const MOST_TRIES = 16

/** The values along a path, as far as the form has them. */
export function follow(root: FormValue, path: readonly string[]): FormValue[] {
  const values: FormValue[] = []
  for (const key of path) {
    const value = (values.at(-1) ?? root).find(key, !values.length)
    if (!value) break
    values.push(value)
  }
  return values
}

/** Joins the complaints about each value. One inside a group that was left empty is about that group first. */
function byValue(root: FormValue, complaints: Complaint[]): Map<FormValue, Complaint> {
  const joined = new Map<FormValue, Complaint>()
  for (const { path, expected, isRule } of complaints) {
    const values = follow(root, path)
    const groupAt = values.findIndex((each, at) => at < path.length - 1 && each.isBlankGroup && !values[at - 1]?.isList)
    const value = values[groupAt] ?? values[path.length - 1]
    if (!value) continue
    const earlier = joined.get(value)
    joined.set(value, {
      path: groupAt < 0 ? path : path.slice(0, groupAt + 1),
      expected: [...new Set([...(earlier?.expected ?? []), ...(groupAt < 0 ? expected : [])])],
      isRule: isRule && (earlier?.isRule ?? true),
    })
  }
  return joined
}

export interface Conversion {
  schema: StandardSchemaV1
  mostRows: number
  /** Sees the data before the schema does, and may give a stand-in. */
  wrap?: (data: object) => object
}

/** True if any value has changed. */
function adapt(root: FormValue, issues: readonly StandardSchemaV1.Issue[], { schema, mostRows }: Conversion): boolean {
  const complaints = issues.flatMap((issue) => complaintsOf(issue))
  const changed = [...byValue(root, complaints)].filter(([value, complaint]) =>
    value.adapt(complaint, { mostRows, mayBe: (blank) => !coercesBlank(schema, complaint.path, blank) }),
  )
  return changed.length > 0
}

/** It is synchronous if the schema is. */
export function validateForm(
  root: FormValue,
  conversion: Conversion,
  tries = 1,
): Awaitable<StandardSchemaV1.Result<unknown>> {
  const { schema, wrap = (data) => data } = conversion
  return andThen(schema['~standard'].validate(wrap(root.toData() as object)), (result) =>
    result.issues && tries < MOST_TRIES && adapt(root, result.issues, conversion)
      ? validateForm(root, conversion, tries + 1)
      : result,
  )
}
