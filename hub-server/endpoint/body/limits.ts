import { isString } from '../../../hub-protocol/checks.js'
import { HttpError } from '../../support/http-error.js'
import { toBytes } from '../../support/text.js'

export type Field = [name: string, value: string | File]

export interface BodyLimits {
  formBytes: number
  formFields: number
  uploadBytes: number
  fileBytes: number
  textBytes: number
}

/** The rest of the body is never read, so the connection can't be used again. */
export const refuseBody = (status: number, message: string): HttpError =>
  new HttpError(status, message, { headers: { connection: 'close' } })

export const malformed = (problem: string): HttpError => refuseBody(400, `The form body is malformed: it ${problem}`)

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

export function decodeText(bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes)
  } catch {
    throw malformed('is not UTF-8')
  }
}

const SUBJECTS = {
  formBytes: 'The form',
  formFields: 'The form',
  uploadBytes: 'The upload',
  fileBytes: 'A file',
  textBytes: 'The body',
}

export function assertLimit(limits: BodyLimits, name: keyof BodyLimits, amount: number): void {
  if (amount <= limits[name]) return
  const unit = name === 'formFields' ? 'fields' : 'bytes'
  throw refuseBody(413, `${SUBJECTS[name]} is too large: the limit is ${limits[name]} ${unit} (limits.${name})`)
}

/** The hub sends up to three fields of its own. The exact count is checked once those are set apart. */
export const assertPartCount = (limits: BodyLimits, parts: number): void => assertLimit(limits, 'formFields', parts - 3)

/** The exact check of a form that has been parsed. */
export function assertFieldLimits(limits: BodyLimits, fields: Field[]): Field[] {
  let textBytes = 0
  let uploadBytes = 0
  for (const [name, value] of fields) {
    textBytes += toBytes(isString(value) ? name + value : name).length
    if (isString(value)) continue
    assertLimit(limits, 'fileBytes', value.size)
    uploadBytes += value.size
  }
  assertLimit(limits, 'uploadBytes', uploadBytes)
  assertLimit(limits, 'formBytes', textBytes)
  return fields
}
