/** Throws a `TypeError` with the message unless the condition holds. */
export function assert(condition: unknown, message: string): asserts condition {
  if (!condition) throw new TypeError(message)
}

export const isString = (value: unknown): value is string => typeof value === 'string'

/** Unlike `instanceof`, it knows the objects of other frames too. */
export const isKind = (value: unknown, kind: string): boolean =>
  Object.prototype.toString.call(value) === `[object ${kind}]`

/** True for object literals and class instances; false for arrays, maps, `FormData` and elements. */
export const isRecord = (value: unknown): value is Record<string, unknown> => isKind(value, 'Object')

/** Checks for a string, and replaces lone surrogates, which no URL can carry. */
export function toText(value: unknown, what: string): string {
  assert(isString(value), `${what} must be a string`)
  return value.toWellFormed()
}
