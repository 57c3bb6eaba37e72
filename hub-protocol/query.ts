import type { ParameterValues } from './parameters.js'

export type Pair = [key: string, value: string]

// A query has no way to write null or an empty list, so two words stand for them. Text that looks like one of
// these words gets one more star.
const NULL = '*null'
const NONE = '*none'
const RESERVED = /^\*+(null|none)$/

const encodeValue = (value: string | null): string =>
  value === null ? NULL : RESERVED.test(value) ? `*${value}` : value

/** One pair for each value, with the names in code unit order so that equal parameters give equal pairs. */
export const toPairs = (prefix: string, parameters: Readonly<Record<string, ParameterValues>>): Pair[] =>
  Object.entries(parameters)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, values]) =>
      (values.length ? values.map(encodeValue) : [NONE]).map((value): Pair => [prefix + name, value]),
    )

/** Appends what one pair's value stands for. */
export function addValue(values: ParameterValues, value: string): ParameterValues {
  if (value !== NONE) values.push(value === NULL ? null : RESERVED.test(value) ? value.slice(1) : value)
  return values
}

export const formatQuery = (pairs: Pair[]): string => new URLSearchParams(pairs).toString().replaceAll('%3A', ':')

/** Never throws: a malformed escape stays as it is, or becomes U+FFFD. */
export const parseQuery = (query: string): Pair[] => [...new URLSearchParams(query)]

export const joinQueries = (queries: string[]): string => queries.filter(Boolean).join('&')

export const withQuery = (path: string, query: string): string => (query ? `${path}?${query}` : path)
