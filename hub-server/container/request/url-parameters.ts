import { assert, isRecord, isString, toText } from '../../../hub-protocol/checks.js'
import { copyValues, type ParameterValues, type PortletParameters } from '../../../hub-protocol/parameters.js'
import type { UrlParameters } from '../../definitions/urls.js'

/** `NaN` and the like are a mistake, and stay as they are for the check that follows. */
export const numberToText = (value: unknown): unknown => (Number.isFinite(value) ? `${value}` : value)

export function toEntries(parameters: UrlParameters = {}): [string, ParameterValues | undefined][] {
  assert(isRecord(parameters), 'URL parameters must be an object such as { page: 2 }')
  return Object.keys(parameters).map((name) => {
    const value = parameters[name]
    if (isString(value)) return [name.toWellFormed(), [value.toWellFormed()]]
    const values: unknown[] = Array.isArray(value) ? value : [value]
    return [name.toWellFormed(), value === undefined ? undefined : copyValues(name, values.map(numberToText))]
  })
}

export const toParameters = (parameters: UrlParameters | undefined): PortletParameters =>
  Object.fromEntries(toEntries(parameters).filter(([, values]) => values)) as PortletParameters

export const toHash = (fragment: string | undefined): string =>
  fragment === undefined ? '' : `#${encodeURI(toText(fragment, 'A fragment').replace(/^#/, ''))}`
