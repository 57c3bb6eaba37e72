import * as v from 'valibot'

/** `error` is a message key. */
export const wholeNumber = (least: number, most: number, error?: string) =>
  v.pipe(v.number(error), v.integer(error), v.minValue(least, error), v.maxValue(most, error))
