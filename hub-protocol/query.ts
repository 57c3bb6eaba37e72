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
export function toPairs(prefix: string, parameters: Readonly<Record<string, ParameterValues>>): Pair[] {
  const pairs: Pair[] = []
  for (const name of Object.keys(parameters).sort()) {
    const values = parameters[name] as ParameterValues
    for (const value of values.length ? values.map(encodeValue) : [NONE]) pairs.push([prefix + name, value])
  }
  return pairs
}

/** Appends what one pair's value stands for. */
export function addValue(values: ParameterValues, value: string): ParameterValues {
  if (value !== NONE) values.push(value === NULL ? null : RESERVED.test(value) ? value.slice(1) : value)
  return values
}

// Most names and values need no escape, and `URLSearchParams` is slow to find that out.
const escapePart = (text: string): string =>
  /[^\w*.:-]/.test(text) ? `${new URLSearchParams({ '': text })}`.slice(1).replaceAll('%3A', ':') : text

export function formatQuery(pairs: Pair[]): string {
  let query = ''
  for (const [key, value] of pairs) query += `${query && '&'}${escapePart(key)}=${escapePart(value)}`
  return query
}

/** Never throws: a malformed escape stays as it is, or becomes U+FFFD. */
export const parseQuery = (query: string): Pair[] => [...new URLSearchParams(query)]

export const joinQueries = (queries: string[]): string => queries.filter(Boolean).join('&')

export const withQuery = (path: string, query: string): string => (query ? `${path}?${query}` : path)
