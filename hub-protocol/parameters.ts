import { assert, isRecord, toText } from './checks.js'

/** The values of one parameter. `[null]`, `['']` and `[]` are three different things. */
export type ParameterValues = (string | null)[]

/** Parameters by name. Any name works, `__proto__` included. */
export type PortletParameters = Record<string, ParameterValues>

export function copyValues(name: string, values: unknown): ParameterValues {
  assert(Array.isArray(values), `Parameter "${name}" must be an array of strings`)
  return [...values].map((value) => {
    // Pluto's hub takes these, and scripts count on it.
    if (typeof value === 'number' || typeof value === 'boolean') return `${value}`
    return value === null ? value : toText(value, `A value of "${name}"`)
  })
}

/** Checks parameters that come from outside, and copies them deeply. */
export function copyParameters(parameters: unknown): PortletParameters {
  assert(isRecord(parameters), 'Parameters must be an object such as { name: ["value"] }')
  const copy: PortletParameters = {}
  for (const name of Object.keys(parameters)) setOwn(copy, name.toWellFormed(), copyValues(name, parameters[name]))
  return copy
}

/** Reads a property that is the object's own, so that `constructor` is a name like any other. */
export const getOwn = <T>(record: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined

/** Writes a property without running the `__proto__` setter. */
export function setOwn<T>(record: Record<string, T>, name: string, value: NoInfer<T>): void {
  if (name in record)
    Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true })
  else record[name] = value
}
