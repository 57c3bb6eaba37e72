import type { StandardSchemaV1 } from '@standard-schema/spec'
import { assert } from '../../../hub-protocol/checks.js'
import { getOwn, type PortletParameters, setOwn } from '../../../hub-protocol/parameters.js'
import type { Binding, RefusedForm } from '../../definitions/services.js'
import { toBytes } from '../../support/text.js'
import { ACTION_NAMES } from '../context/urls.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { groupOf } from '../records/entries.js'
import type { Input } from '../request/input.js'
import type { PortalRequest } from '../request/portal-request.js'
import { type Fields, pathOf, validateForm } from './conversion.js'

/** A form that failed validation, on its way to the window's next render. */
export interface InvalidForm {
  errors: Record<string, string[]>
  values: PortletParameters
}

/** A field whose name ends like this binds to an array under the rest of the name, with any validator. */
const LIST_SUFFIX = '[]'

const withoutSuffix = (name: string): string => (name.endsWith(LIST_SUFFIX) ? name.slice(0, -LIST_SUFFIX.length) : name)

const isField = (name: string): boolean => !ACTION_NAMES.includes(name as never)

function append<T>(record: Record<string, T[]>, name: string, value: T): void {
  if (!getOwn(record, name)?.push(value)) setOwn(record, name, [value])
}

/** One value binds as itself, and several as an array. */
function toFields({ parameters, files }: Input): Fields {
  const fields: Record<string, unknown[]> = Object.fromEntries(
    Object.entries(parameters).flatMap(([name, values]) => (isField(name) ? [[name, [...values]]] : [])),
  )
  for (const [name, file] of files) append(fields, name, file)
  return Object.fromEntries(
    Object.entries(fields).map(([name, values]) => [
      withoutSuffix(name),
      values.length === 1 && !name.endsWith(LIST_SUFFIX) ? values[0] : values,
    ]),
  )
}

export async function bindForm(schema: StandardSchemaV1, input: Input): Promise<Binding<unknown>> {
  assert(schema?.['~standard']?.validate, 'bind takes a Standard Schema, such as one from Zod or Valibot')
  const result = await validateForm(schema, toFields(input))
  if (!result.issues) return { ok: true, value: result.value }
  const errors: Record<string, string[]> = {}
  for (const issue of result.issues) append(errors, pathOf(issue)[0] ?? '', issue.message)
  return { ok: false, errors }
}

export function toInvalidForm(
  errors: InvalidForm['errors'],
  { parameters }: Input,
  omit: readonly string[],
): InvalidForm {
  const omitted = omit.map(withoutSuffix)
  const isKept = ([name]: [string, unknown]): boolean => isField(name) && !omitted.includes(withoutSuffix(name))
  return { errors, values: Object.fromEntries(Object.entries(parameters).filter(isKept)) }
}

/** A validator's message may quote the whole input. */
const LONGEST_MESSAGE = 1000

/** Cuts a form down to the session's limit, since anyone can send one. Errors go first, then the shorter values. */
function fitInto(limit: number, { errors, values }: InvalidForm): InvalidForm {
  let room = limit
  const fitting = <T>(entries: [string, T][]): Record<string, T> => {
    const sized = entries.map((entry) => ({ entry, size: toBytes(JSON.stringify(entry)).length }))
    const kept = new Set<[string, T]>()
    for (const { entry, size } of sized.sort((a, b) => a.size - b.size)) {
      if (size > room) break
      room -= size
      kept.add(entry)
    }
    return Object.fromEntries(entries.filter((entry) => kept.has(entry)))
  }
  const shorten = (messages: string[]): string[] => [...new Set(messages.map((each) => each.slice(0, LONGEST_MESSAGE)))]
  return {
    errors: fitting(Object.entries(errors).map(([name, messages]) => [name, shorten(messages)])),
    values: fitting(Object.entries(values)),
  }
}

/** A window has one entry, however many addresses its page has. */
const entryOf = (request: PortalRequest, window: PortletWindow): string =>
  groupOf('form', request.page.id, window.portlet.name, window.id)

/** The form that was left at this address: one for order 1 must not turn up in order 2. */
function findInvalidForm(request: PortalRequest, window: PortletWindow): InvalidForm | undefined {
  const text = request.session.entries.size ? request.session.entries.get(entryOf(request, window)) : undefined
  if (text === undefined) return
  const { path, ...invalidForm } = JSON.parse(text)
  if (JSON.stringify(path) === JSON.stringify(Object.values(request.pathParameters))) return invalidForm
}

/** Leaves the form in the session, or clears what an earlier action left. */
export function leaveInvalidForm(
  request: PortalRequest,
  window: PortletWindow,
  invalidForm: InvalidForm | undefined,
): void {
  if (!invalidForm && !findInvalidForm(request, window)) return
  const { pathParameters, runtime, session } = request
  const left = invalidForm && {
    path: Object.values(pathParameters),
    ...fitInto(runtime.limits.storedBytes, invalidForm),
  }
  session.change(new Map([[entryOf(request, window), left ? JSON.stringify(left) : null]]))
}

/** Takes the form out of the session, so that one render gets it. */
export function takeInvalidForm(request: PortalRequest, window: PortletWindow): InvalidForm | undefined {
  const invalidForm = findInvalidForm(request, window)
  if (invalidForm) leaveInvalidForm(request, window, undefined)
  return invalidForm
}

export function toRefusedForm(invalidForm: InvalidForm | undefined): RefusedForm {
  const { errors = {}, values = {} } = invalidForm ?? {}
  const typed = (name: string): string[] | undefined =>
    (getOwn(values, name) ?? getOwn(values, name + LIST_SUFFIX))?.filter((value) => value !== null)
  return {
    errors,
    getError: (name) => getOwn(errors, withoutSuffix(name))?.[0],
    // A field that a refused form didn't send, such as a cleared checkbox, was empty: it must not get its default back.
    getValue: (name, fallback = '') => typed(name)?.[0] ?? (invalidForm ? '' : fallback),
    getValues: (name, fallback = []) => typed(name) ?? (invalidForm ? [] : fallback),
  }
}
