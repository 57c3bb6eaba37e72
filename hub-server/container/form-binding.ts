import type { StandardSchemaV1 } from '@standard-schema/spec'
import { check } from '../../hub-protocol/checks.js'
import { getOwn, type PortletParameters, setOwn } from '../../hub-protocol/parameters.js'
import type { Binding, RefusedForm } from '../definitions/services.js'
import { groupOf } from './entries.js'
import type { Input } from './input.js'
import type { PortletWindow } from './page-view.js'
import { ACTION_NAMES } from './urls.js'
import type { Visit } from './visit.js'

/** A form that failed validation, on its way to the window's next render. */
export interface Refused {
  errors: Record<string, string[]>
  values: PortletParameters
}

/** A name that ends like this always binds to an array, even when one box is ticked or none. */
const LIST_SUFFIX = '[]'

const isField = (name: string): boolean => !ACTION_NAMES.includes(name as never)

function append<T>(record: Record<string, T[]>, name: string, values: T[]): void {
  setOwn(record, name, [...(getOwn(record, name) ?? []), ...values])
}

/** One value binds as itself, and several as an array. */
function toData({ parameters, files }: Input): Record<string, unknown> {
  const fields: Record<string, unknown[]> = Object.fromEntries(
    Object.entries(parameters).filter(([name]) => isField(name)),
  )
  for (const [name, file] of files) append(fields, name, [file])
  return Object.fromEntries(
    Object.entries(fields).map(([name, values]) =>
      name.endsWith(LIST_SUFFIX)
        ? [name.slice(0, -LIST_SUFFIX.length), values]
        : [name, values.length === 1 ? values[0] : values],
    ),
  )
}

export async function bindForm(schema: StandardSchemaV1, input: Input): Promise<Binding<unknown>> {
  check(schema?.['~standard']?.validate, 'bind takes a Standard Schema, such as one from Zod or Valibot')
  const result = await schema['~standard'].validate(toData(input))
  if (!result.issues) return { ok: true, value: result.value }
  const errors: Record<string, string[]> = {}
  for (const { path, message } of result.issues) {
    const field = path?.[0]
    append(errors, String((typeof field === 'object' ? field.key : field) ?? ''), [message])
  }
  return { ok: false, errors }
}

export const toRefused = (errors: Refused['errors'], { parameters }: Input, omit: readonly string[]): Refused => ({
  errors,
  values: Object.fromEntries(Object.entries(parameters).filter(([name]) => isField(name) && !omit.includes(name))),
})

const entryOf = (visit: Visit, window: PortletWindow): string =>
  groupOf('form', visit.view.id, window.id, ...Object.values(visit.pathParameters))

/** Leaves the form in the session, or clears what an earlier action left. */
export function leaveRefused(visit: Visit, window: PortletWindow, refused: Refused | undefined): void {
  if (!refused && !visit.session.entries.size) return
  const name = entryOf(visit, window)
  if (refused || visit.session.entries.has(name))
    visit.session.change(new Map([[name, refused ? JSON.stringify(refused) : null]]))
}

/** Takes the form out of the session, so that one render gets it. */
export function takeRefused(visit: Visit, window: PortletWindow): Refused | undefined {
  const text = visit.session.entries.size ? visit.session.entries.get(entryOf(visit, window)) : undefined
  if (text === undefined) return
  leaveRefused(visit, window, undefined)
  return JSON.parse(text)
}

export function viewRefused(refused: Refused | undefined): RefusedForm {
  const { errors = {}, values = {} } = refused ?? {}
  const typed = (name: string): string[] | undefined =>
    (getOwn(values, name) ?? getOwn(values, name + LIST_SUFFIX))?.filter((value) => value !== null)
  return {
    errors,
    getError: (name) => getOwn(errors, name)?.[0],
    // A field that a refused form didn't send, such as a cleared checkbox, was empty: it must not get its default back.
    getValue: (name, fallback = '') => typed(name)?.[0] ?? (refused ? '' : fallback),
    getValues: (name, fallback = []) => typed(name) ?? (refused ? [] : fallback),
  }
}
