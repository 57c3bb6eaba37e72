import { isRecord, isString } from '../../../hub-protocol/checks.js'

/** Takes one mistake, as a sentence that says where it is and how to mend it. */
export type Report = (mistake: string) => void

/** Says what a value must be, if it isn't. */
export interface Rule {
  expected: string
  test(value: unknown): boolean
}

export const rule = (expected: string, test: (value: unknown) => boolean): Rule => ({ expected, test })

export const isFunction = (value: unknown): boolean => typeof value === 'function'
export const isName = (value: unknown): value is string => isString(value) && value !== '' && value.isWellFormed()
export const listOf = (test: Rule['test']) => (value: unknown) => Array.isArray(value) && value.every(test)
export const recordOf = (test: Rule['test']) => (value: unknown) => isRecord(value) && Object.values(value).every(test)
export const either =
  (...tests: Rule['test'][]) =>
  (value: unknown) =>
    tests.some((test) => test(value))
export const optional = (test: Rule['test']) => (value: unknown) => value === undefined || test(value)

export const PHASES = ['head', 'render', 'action', 'event', 'resource'] as const

const isBoolean = (value: unknown): boolean => typeof value === 'boolean'

const isTextsByLocale = (value: unknown): boolean => recordOf(isString)(value) && Object.keys(Object(value)).length > 0

// A misspelt `readOnly` would leave the preference open to every user.
const isPreference = either(
  listOf(isString),
  (value) =>
    isRecord(value) &&
    listOf(isString)(value.values) &&
    optional(isBoolean)(value.readOnly) &&
    Object.keys(value).every((key) => key === 'values' || key === 'readOnly'),
)

const isFilterMapping = (value: unknown): boolean =>
  isRecord(value) &&
  isFunction(value.filter) &&
  optional(listOf((phase) => PHASES.includes(phase as never)))(value.phases) &&
  optional(listOf(isName))(value.portlets)

export const isDependency = (value: unknown): boolean =>
  isRecord(value) && isName(value.name) && optional(isString)(value.scope) && optional(isString)(value.version)

export const rules = {
  name: rule('a string that is not empty', isName),
  names: rule('an array of names', listOf(isName)),
  boolean: rule('true or false', isBoolean),
  function: rule('a function', isFunction),
  list: rule('an array', Array.isArray),
  strings: rule('an object of strings', recordOf(isString)),
  text: rule('a string, or strings by locale', either(isString, isTextsByLocale)),
  messages: rule('strings by locale and key, such as { en: { hello: "Hello" } }', recordOf(recordOf(isString))),
  preferences: rule('an object whose values are arrays of strings, or { values, readOnly }', recordOf(isPreference)),
  dependencies: rule('an array of { name, scope, version, markup }', listOf(isDependency)),
  filters: rule(
    `an array of functions, or of { filter, phases, portlets } with phases from ${PHASES.join(', ')}`,
    listOf(either(isFunction, isFilterMapping)),
  ),
  limit: rule('a number that is 0 or more', (value) => typeof value === 'number' && value >= 0),
}

type Shape = Readonly<Record<string, Rule>>

/** The keys that are right, so that one mistake doesn't hide those in the rest. */
export function soundPart<T>(value: T, shape: Shape): Partial<T> {
  const entries = Object.entries(shape).map(([key, { test }]) => ({ key, test, given: Object(value)[key] }))
  return Object.fromEntries(entries.flatMap(({ key, test, given }) => (test(given) ? [[key, given]] : []))) as never
}

/** Reports each key that is unknown, missing or of the wrong kind. True when there was none. */
export function validateShape(
  value: unknown,
  where: string,
  shape: Shape,
  required: readonly string[],
  report: Report,
): boolean {
  if (!isRecord(value)) {
    report(`${where} must be an object, but is ${Array.isArray(value) ? 'an array' : String(value)}`)
    return false
  }
  const mistakes = Object.keys(value)
    .filter((key) => !Object.hasOwn(shape, key))
    .map((key) => `${where}: "${key}" is unknown; the keys are ${Object.keys(shape).join(', ')}`)
  for (const [key, { expected, test }] of Object.entries(shape)) {
    const isWrong = value[key] === undefined ? required.includes(key) : !test(value[key])
    if (isWrong) mistakes.push(`${where}: "${key}" must be ${expected}`)
  }
  for (const mistake of mistakes) report(mistake)
  return mistakes.length === 0
}
