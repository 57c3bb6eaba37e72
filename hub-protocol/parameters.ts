import { assert, isRecord, toText } from './checks.js'

/** The values of one parameter. `[null]`, `['']` and `[]` are three different things. */
export type ParameterValues = (string | null)[]

/** Parameters by name. Any name works, `__proto__` included. */
export type PortletParameters = Record<string, ParameterValues>

export function copyValues(name: string, values: unknown): ParameterValues {
  assert(Array.isArray(values), `Parameter "${name}" must be an array of strings`)
  return [...values].map((value) => (value === null ? value : toText(value, `A value of "${name}"`)))
}

/** Pluto's hub takes numbers and booleans in the array too, and client scripts count on it. */
export const copyClientValues = (name: string, values: unknown): ParameterValues =>
  copyValues(
    name,
    Array.isArray(values)
      ? values.map((value) => (/^(number|boolean)$/.test(typeof value) ? `${value}` : value))
      : values,
  )

function copyWith(copyEach: typeof copyValues, parameters: unknown): PortletParameters {
  assert(isRecord(parameters), 'Parameters must be an object such as { name: ["value"] }')
  const copy: PortletParameters = {}
  for (const name of Object.keys(parameters)) setOwn(copy, name.toWellFormed(), copyEach(name, parameters[name]))
  return copy
}

/** Checks parameters that come from outside, and copies them deeply. */
export const copyParameters = (parameters: unknown): PortletParameters => copyWith(copyValues, parameters)

export const copyClientParameters = (parameters: unknown): PortletParameters => copyWith(copyClientValues, parameters)

/** Reads a property that is the object's own, so that `constructor` is a name like any other. */
export const getOwn = <T>(record: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined

/** Writes a property without running the `__proto__` setter. */
export function setOwn<T>(record: Record<string, T>, name: string, value: NoInfer<T>): void {
  if (name in record)
    Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true })
  else record[name] = value
}
