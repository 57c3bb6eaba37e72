import { isRecord, isString } from '../../../hub-protocol/checks.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { copyParameters } from '../../../hub-protocol/parameters.js'
import { REFUSED_FIELD } from '../../../hub-protocol/request.js'
import { HttpError } from '../../support/http-error.js'
import type { Field } from './limits.js'

const isErrors = (errors: unknown): boolean =>
  isRecord(errors) && Object.values(errors).every((messages) => Array.isArray(messages) && messages.every(isString))

/** Takes the refused forms that the browser still shows off the front of the hub's form, and gives them by window. */
export function takeShownForms(fields: Field[] | undefined): Map<string, InvalidForm> {
  if (fields?.[0]?.[0] !== REFUSED_FIELD) return new Map()
  try {
    const forms: [string, InvalidForm][] = JSON.parse(fields.shift()?.[1] as string)
    if (forms.every(([, { errors }]) => isErrors(errors)))
      return new Map(forms.map(([id, { errors, values }]) => [id, { errors, values: copyParameters(values) }]))
  } catch {
    // Broken JSON and a wrong shape are the same thing to the caller.
  }
  throw new HttpError(400, `The field "${REFUSED_FIELD}" must be JSON pairs of a window id and { errors, values }`)
}
