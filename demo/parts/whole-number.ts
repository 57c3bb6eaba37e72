import * as v from 'valibot'

/** The schema of a field that holds a whole number. `error` is a message key. */
export const wholeNumber = (least: number, most: number, error: string) =>
  v.pipe(v.string(error), v.digits(error), v.transform(Number), v.minValue(least, error), v.maxValue(most, error))
