import {
  MaxFileSizeExceededError,
  MaxFilesExceededError,
  MaxPartsExceededError,
  MaxTotalSizeExceededError,
  parseFormData,
} from '@remix-run/form-data-parser'
import type { Context } from 'hono'
import { isString } from '../../hub-protocol/checks.js'
import { parseQuery } from '../../hub-protocol/query.js'
import { Refusal } from '../container/refusal.js'
import { toBytes } from '../container/text.js'
import { checkEscapes } from './intent.js'

export type Field = [name: string, value: string | File]

export interface BodyLimits {
  formBytes: number
  formFields: number
  uploadBytes: number
  fileBytes?: number
}

/** The rest of the body is never read, so the connection can't be used again. */
const tooLarge = (what: string, limit: number, unit: string, option: string): Refusal =>
  new Refusal(413, `${what} is too large: the limit is ${limit} ${unit} (limits.${option})`, {
    headers: { connection: 'close' },
  })

const formTooLarge = ({ formBytes }: BodyLimits): Refusal => tooLarge('The form', formBytes, 'bytes', 'formBytes')
const uploadTooLarge = ({ uploadBytes }: BodyLimits): Refusal =>
  tooLarge('The upload', uploadBytes, 'bytes', 'uploadBytes')
export const tooManyFields = ({ formFields }: BodyLimits): Refusal =>
  tooLarge('The form', formFields, 'fields', 'formFields')

/** The hub sends one field of its own. The exact count is checked once that is set apart. */
const mostParts = (limits: BodyLimits): number => limits.formFields + 1

async function readText(c: Context, limits: BodyLimits): Promise<string> {
  const declared = Number(c.req.header('content-length') ?? Number.NaN)
  if (declared > limits.formBytes) throw formTooLarge(limits)
  // HTTP holds a body to its declared length. Hono's own reader is the fastest, and has the body if the host read it.
  if (declared >= 0 || c.req.raw.bodyUsed) return c.req.text()

  const reader = c.req.raw.body?.getReader()
  const decoder = new TextDecoder()
  let text = ''
  let size = 0
  while (reader) {
    const { done, value } = await reader.read()
    if (done) break
    size += value.length
    if (size > limits.formBytes) throw formTooLarge(limits)
    text += decoder.decode(value, { stream: true })
  }
  return text + decoder.decode()
}

async function readUrlEncoded(c: Context, limits: BodyLimits): Promise<Field[]> {
  const text = await readText(c, limits)
  if (text.length > limits.formBytes) throw formTooLarge(limits)
  let parts = 0
  for (const _ of text.matchAll(/[^&]+/g)) if (++parts > mostParts(limits)) throw tooManyFields(limits)
  checkEscapes(text, 'The form body')
  return parseQuery(`&${text}`)
}

async function readMultipart(c: Context, limits: BodyLimits): Promise<Field[]> {
  const { formBytes, uploadBytes, fileBytes = uploadBytes } = limits
  const fileTooLarge = (): Refusal =>
    fileBytes < uploadBytes ? tooLarge('A file', fileBytes, 'bytes', 'fileBytes') : uploadTooLarge(limits)
  // Each part has a boundary and headers around it.
  const mostBytes = uploadBytes + formBytes + 256 * mostParts(limits)
  if (Number(c.req.header('content-length')) > mostBytes) throw uploadTooLarge(limits)

  let uploaded = 0
  const count = (file: File): File => {
    uploaded += file.size
    if (file.size > fileBytes) throw fileTooLarge()
    if (uploaded > uploadBytes) throw uploadTooLarge(limits)
    return file
  }
  const parserLimits = {
    maxFiles: mostParts(limits),
    maxParts: mostParts(limits),
    // The parser holds text fields to this limit too.
    maxFileSize: Math.max(Math.min(fileBytes, uploadBytes), formBytes),
    maxTotalSize: uploadBytes + formBytes,
  }
  let fields: Field[]
  try {
    fields = c.req.raw.bodyUsed
      ? [...(await c.req.formData())].map(([name, value]) => [name, isString(value) ? value : count(value)])
      : [...(await parseFormData(c.req.raw, parserLimits, count))]
  } catch (error) {
    if (error instanceof MaxPartsExceededError || error instanceof MaxFilesExceededError) throw tooManyFields(limits)
    if (error instanceof MaxFileSizeExceededError) throw fileTooLarge()
    throw error instanceof MaxTotalSizeExceededError ? uploadTooLarge(limits) : error
  }
  const textBytes = fields.reduce(
    (size, [name, value]) => size + toBytes(isString(value) ? name + value : name).length,
    0,
  )
  if (textBytes > formBytes) throw formTooLarge(limits)
  return fields
}

/** Gives nothing for a body that isn't a form, and leaves that unread. */
export async function readFields(c: Context, limits: BodyLimits): Promise<Field[] | undefined> {
  if (c.req.method === 'GET' || c.req.method === 'HEAD') return []
  const type = c.req.header('content-type')?.split(';', 1)[0]?.trim().toLowerCase()
  try {
    if (type === 'application/x-www-form-urlencoded') return await readUrlEncoded(c, limits)
    if (type === 'multipart/form-data') return await readMultipart(c, limits)
  } catch (cause) {
    if (cause instanceof Refusal) throw cause
    const problem =
      type === 'multipart/form-data' ? 'is cut short, is not UTF-8, or lacks its multipart boundary' : 'is cut short'
    throw new Refusal(400, `The form body is malformed: it ${problem}`, { cause })
  }
}
