// From the text of a field to a value, and back. Each reader gives nothing for a text that isn't of its kind.

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i
const DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+]\d\d:\d\d)?)?$/
const LONGEST_INTEGER = 1000

/** The digits of a decimal number, without its exponent and its outer zeros. */
const significantDigits = (text: string): string => /[1-9](\d*[1-9])?/.exec(text.replace(/e.*|\D/gi, ''))?.[0] ?? ''

/** Gives nothing if the nearest number has other digits, as it has for `1e999` or a reference of 20 digits. */
export function toNumber(text: string): number | undefined {
  if (text.length > LONGEST_INTEGER || !DECIMAL.test(text)) return
  const number = Number(text)
  if (significantDigits(text) === significantDigits(String(number))) return number
}

export const toBigInt = (text: string): bigint | undefined =>
  text.length <= LONGEST_INTEGER && /^[-+]?\d+$/.test(text) ? BigInt(text) : undefined

/** A text without a zone is UTC, so that the result doesn't depend on the server. */
export function toDate(text: string): Date | undefined {
  const [, month, day = '-01', time = '00:00', zone = 'Z'] = DATE.exec(text) ?? []
  const date = new Date(`${month}${day}T${time}${zone}`)
  // JavaScript takes 30 February for a day in March.
  if (month && !Number.isNaN(date.getTime()) && new Date(month + day).toISOString().startsWith(month)) return date
}

export const isTicked = (text: string): boolean => !/^(false|off|no|0|)$/i.test(text)

function formatDate(date: Date, type: unknown): string {
  const text = date.toJSON() ?? ''
  if (type === 'month') return text.slice(0, 7)
  if (type === 'datetime-local') return text.replace(/(:00)?\.000Z$|Z$/, '')
  return type === 'date' ? text.slice(0, 10) : text.replace('T00:00:00.000Z', '')
}

/** A record's value as a control of this `type` holds it. */
export const toFieldText = (value: unknown, type?: unknown): string =>
  value instanceof Date ? formatDate(value, type) : String(value ?? '')
