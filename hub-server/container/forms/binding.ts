import type { StandardSchemaV1 } from '@standard-schema/spec'
import { assert } from '../../../hub-protocol/checks.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import { ADD_ROW, REMOVE_ROW } from '../../../hub-protocol/rows.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen, isPromise, recover } from '../../support/awaitable.js'
import { addTo } from '../../support/collections.js'
import type { Input } from '../request/input.js'
import { pathOf } from './complaints.js'
import { follow, validateForm } from './conversion.js'
import { FormLimitError, type FormValue } from './form-value.js'
import { isActionName, isCovered, isWithin, toDotted } from './names.js'
import { type Fields, nestFields } from './nesting.js'

export type Refusal = Omit<InvalidForm, 'values'>

type Bound = { ok: true; value: unknown } | ({ ok: false } & Refusal)

export function assertSchema(schema: StandardSchemaV1, caller: string): void {
  assert(schema?.['~standard']?.validate, `${caller} takes a Standard Schema, such as one from Zod, Valibot or ArkType`)
}

/** An error goes by its whole path. One about a part of a field goes by that field, which is what the user can mend. */
function toRefusal(root: FormValue, issues: readonly StandardSchemaV1.Issue[]): Refusal {
  const errors = new Map<string, string[]>()
  const itemErrors = new Map<string, string[]>()
  for (const issue of issues) {
    const path = pathOf(issue)
    const values = follow(root, path)
    const whole = [...values.slice(-1).map(({ name }) => name), ...path.slice(values.length)].join('.')
    const name = values.find(({ isField }) => isField)?.name ?? whole
    addTo(errors, name, issue.message)
    if (name !== whole) addTo(itemErrors, whole, issue.message)
  }
  return { errors: Object.fromEntries(errors), ...(itemErrors.size && { itemErrors: Object.fromEntries(itemErrors) }) }
}

function bindFields(schema: StandardSchemaV1, fields: Fields, mostRows: number): Awaitable<Bound> {
  const conversion = { schema, mostRows }
  return recover<Bound>(
    () =>
      andThen(nestFields(fields, conversion), (root) =>
        andThen(
          validateForm(root, conversion),
          (result): Bound =>
            result.issues ? { ok: false, ...toRefusal(root, result.issues) } : { ok: true, value: result.value },
        ),
      ),
    (error) => {
      if (error instanceof FormLimitError) return { ok: false, errors: { '': [error.message] } }
      throw error
    },
  )
}

/** A button that adds or removes a row refuses the form with no errors, so that it is shown again. */
export function bindForm(schema: StandardSchemaV1, { parameters, files }: Input, mostRows: number): Awaitable<Bound> {
  assertSchema(schema, 'bind')
  if (Object.hasOwn(parameters, ADD_ROW) || Object.hasOwn(parameters, REMOVE_ROW)) return { ok: false, errors: {} }
  const fields = new Map<string, unknown[]>()
  for (const [name, values] of Object.entries(parameters)) if (!isActionName(name)) fields.set(name, [...values])
  for (const [name, file] of files) addTo(fields, name, file)
  return bindFields(schema, fields, mostRows)
}

/** Anyone can edit an address, so the parameters that the schema refuses are left out, and its defaults apply. */
export function bindState(schema: StandardSchemaV1, parameters: PortletParameters, mostRows: number): unknown {
  assertSchema(schema, 'readState')
  const bound = bindFields(schema, new Map(Object.entries(parameters)), mostRows)
  if (isPromise(bound)) {
    bound.catch(() => {})
    throw new TypeError('readState needs a schema that is not async')
  }
  if (bound.ok) return bound.value
  const refused = Object.keys(bound.errors)
  const entries = Object.entries(parameters)
  assert(
    entries.length,
    `readState needs a schema that takes an address with no parameters: give "${refused.join('", "')}" a default, or make it optional`,
  )
  const rest = entries.filter(([name]) => !refused.some((path) => isWithin(toDotted(name), toDotted(path))))
  return bindState(schema, rest.length < entries.length ? Object.fromEntries(rest) : {}, mostRows)
}

export function toInvalidForm(refusal: Refusal, { parameters }: Input, omit: readonly string[] = []): InvalidForm {
  const isKept = ([name]: [string, unknown]): boolean => !omit.some((pattern) => isCovered(name, pattern))
  return { ...refusal, values: Object.fromEntries(Object.entries(parameters).filter(isKept)) }
}
