import type { StandardSchemaV1 } from '@standard-schema/spec'
import { assert } from '../../../hub-protocol/checks.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { getOwn, setOwn } from '../../../hub-protocol/parameters.js'
import type { Binding, RefusedForm } from '../../definitions/services.js'
import { ACTION_NAMES, type Input } from '../request/input.js'
import { type Fields, pathOf, validateForm } from './conversion.js'

/** A field whose name ends like this binds to an array under the rest of the name, with any validator. */
const LIST_SUFFIX = '[]'

const withoutSuffix = (name: string): string => (name.endsWith(LIST_SUFFIX) ? name.slice(0, -LIST_SUFFIX.length) : name)

const isField = (name: string): boolean => !ACTION_NAMES.includes(name as never)

function append<T>(record: Record<string, T[]>, name: string, value: T): void {
  if (!getOwn(record, name)?.push(value)) setOwn(record, name, [value])
}

/** One value binds as itself, and several as an array. */
function toFields({ parameters, files }: Input): Fields {
  const fields: Record<string, unknown[]> = Object.fromEntries(
    Object.entries(parameters).flatMap(([name, values]) => (isField(name) ? [[name, [...values]]] : [])),
  )
  for (const [name, file] of files) append(fields, name, file)
  return Object.fromEntries(
    Object.entries(fields).map(([name, values]) => [
      withoutSuffix(name),
      values.length === 1 && !name.endsWith(LIST_SUFFIX) ? values[0] : values,
    ]),
  )
}

export async function bindForm(schema: StandardSchemaV1, input: Input): Promise<Binding<unknown>> {
  assert(schema?.['~standard']?.validate, 'bind takes a Standard Schema, such as one from Zod or Valibot')
  const result = await validateForm(schema, toFields(input))
  if (!result.issues) return { ok: true, value: result.value }
  const errors: Record<string, string[]> = {}
  for (const issue of result.issues) append(errors, pathOf(issue)[0] ?? '', issue.message)
  return { ok: false, errors }
}

export function toInvalidForm(
  errors: InvalidForm['errors'],
  { parameters }: Input,
  omit: readonly string[],
): InvalidForm {
  const omitted = omit.map(withoutSuffix)
  const isKept = ([name]: [string, unknown]): boolean => isField(name) && !omitted.includes(withoutSuffix(name))
  return { errors, values: Object.fromEntries(Object.entries(parameters).filter(isKept)) }
}

export function toRefusedForm(invalidForm: InvalidForm | undefined): RefusedForm {
  const { errors = {}, values = {} } = invalidForm ?? {}
  const typed = (name: string): string[] | undefined =>
    (getOwn(values, name) ?? getOwn(values, name + LIST_SUFFIX))?.filter((value) => value !== null)
  return {
    errors,
    getError: (name) => getOwn(errors, withoutSuffix(name))?.[0],
    // A field that a refused form didn't send, such as a cleared checkbox, was empty: it must not get its default back.
    getValue: (name, fallback = '') => typed(name)?.[0] ?? (invalidForm ? '' : fallback),
    getValues: (name, fallback = []) => typed(name) ?? (invalidForm ? [] : fallback),
  }
}
