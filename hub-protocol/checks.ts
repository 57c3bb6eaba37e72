/** Throws a `TypeError` with the message unless the condition holds. */
export function check(condition: unknown, message: string): asserts condition {
  if (!condition) throw new TypeError(message)
}

export const isString = (value: unknown): value is string => typeof value === 'string'

/** True for object literals and class instances of any frame; false for arrays, maps, `FormData` and elements. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]'

/** Checks for a string, and replaces lone surrogates, which no URL can carry. */
export function toText(value: unknown, what: string): string {
  check(isString(value), `${what} must be a string`)
  return value.toWellFormed()
}
