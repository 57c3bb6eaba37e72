import type { StandardSchemaV1 } from '@standard-schema/spec'
import { getOwn, setOwn } from '../../../hub-protocol/parameters.js'

// A form sends only text, and can't tell one ticked box from a list of one. A Standard Schema doesn't show its shape,
// but its issues say what it expected, so the fields that it objects to are converted and it gets another try.

export type Fields = Record<string, unknown>

/** Enough for a field that was missing, then a list, then the list's items. */
const MOST_CONVERSIONS = 3
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i
const UNTICKED = /^(false|off|no|0|)$/i

export const pathOf = ({ path = [] }: StandardSchemaV1.Issue): string[] =>
  Array.from(path, (step) => String(typeof step === 'object' ? step.key : step))

/** Zod and Valibot both have `expected`, though for a literal Zod 4 has `values`. */
function expectedBy(issue: StandardSchemaV1.Issue): string {
  const { expected, values } = issue as { expected?: unknown; values?: unknown }
  return String(expected ?? values).toLowerCase()
}

/** The digits of a decimal number, without its exponent and its outer zeros. */
const significantDigits = (text: string): string => /[1-9](\d*[1-9])?/.exec(text.replace(/e.*|\D/gi, ''))?.[0] ?? ''

/** Gives nothing if the nearest number has other digits, as it has for `1e999` or a reference of 20 digits. */
function toNumber(text: string): number | undefined {
  if (!DECIMAL.test(text)) return
  const number = Number(text)
  if (significantDigits(text) === significantDigits(String(number))) return number
}

function convert(value: unknown, expected: string): unknown {
  if (expected === 'array') return Array.isArray(value) ? value : [value ?? []].flat()
  if (expected === 'boolean' || expected === 'true') {
    // A hidden field before a checkbox of the same name stands for "not ticked".
    const last = [value].flat().at(-1) ?? ''
    return typeof last === 'string' ? !UNTICKED.test(last) : value
  }
  if (expected !== 'number' || typeof value !== 'string') return value
  const text = value.trim()
  return text ? (toNumber(text) ?? value) : undefined
}

/** Converts the field, or the item of a list, that the issue is about. True if that changed anything. */
function coerceField(data: Fields, issue: StandardSchemaV1.Issue): boolean {
  const [name, index, ...deeper] = pathOf(issue)
  if (name === undefined || deeper.length) return false
  const holder = index === undefined ? data : getOwn(data, name)
  if (holder !== data && !Array.isArray(holder)) return false
  const key = index ?? name
  // Valibot says nothing about a missing key's type, and gives the object's message in place of the field's.
  const isMissing = !Object.hasOwn(holder as Fields, key)
  const value = getOwn(holder as Fields, key)
  const converted = convert(value, expectedBy(issue))
  setOwn(holder as Fields, key, converted)
  return isMissing || !Object.is(converted, value)
}

export async function validateForm(schema: StandardSchemaV1, data: Fields): Promise<StandardSchemaV1.Result<unknown>> {
  for (let round = 0; ; round++) {
    const result = await schema['~standard'].validate(data)
    if (round === MOST_CONVERSIONS || !result.issues?.filter((issue) => coerceField(data, issue)).length) return result
  }
}
