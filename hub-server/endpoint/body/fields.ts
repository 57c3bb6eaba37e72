import { parseQuery } from '../../../hub-protocol/query.js'
import type { HonoExchange } from '../http/exchange.js'
import { assertEscapes } from '../http/intent.js'
import { declaredLength, type Meter, readBytes } from './bytes.js'
import { wasRead } from './host-reads.js'
import {
  assertFieldLimits,
  assertLimit,
  assertPartCount,
  type BodyLimits,
  decodeText,
  type Field,
  malformed,
} from './limits.js'
import { parseParts } from './multipart.js'
import { meterParts, PART_ALLOWANCE } from './multipart-meter.js'

const AMPERSAND = 38

function meterPairs(limits: BodyLimits): Meter {
  let size = 0
  let pairs = 0
  let previous = AMPERSAND
  return (chunk) => {
    size += chunk.length
    assertLimit(limits, 'formBytes', size)
    for (const byte of chunk) {
      if (previous === AMPERSAND && byte !== AMPERSAND) pairs++
      previous = byte
    }
    assertPartCount(limits, pairs)
  }
}

async function readUrlEncoded(exchange: HonoExchange, limits: BodyLimits): Promise<Field[]> {
  assertLimit(limits, 'formBytes', declaredLength(exchange.c) ?? 0)
  const text = decodeText(await readBytes(exchange, meterPairs(limits)))
  assertEscapes(text, 'The form body')
  // Without the ampersand, a first name would lose a leading question mark.
  return parseQuery(`&${text}`)
}

async function readMultipart(exchange: HonoExchange, limits: BodyLimits): Promise<Field[]> {
  const { c } = exchange
  const [, quoted, bare] = /;\s*boundary=(?:"([ !#-~]+)"|([!#-:<-~]+))/i.exec(c.req.header('content-type') ?? '') ?? []
  const boundary = quoted ?? bare
  if (!boundary) throw malformed('has no multipart boundary in its Content-Type')
  const mostWithoutFiles = limits.formBytes + PART_ALLOWANCE * (limits.formFields + 1)
  assertLimit(limits, 'uploadBytes', (declaredLength(c) ?? 0) - mostWithoutFiles)
  const marks: number[] = []
  const bytes = await readBytes(exchange, meterParts(boundary, limits, marks))
  return assertFieldLimits(limits, parseParts(bytes, boundary, marks))
}

/** Gives nothing for a body that isn't a form, and leaves that unread. */
export async function readFields(exchange: HonoExchange, limits: BodyLimits): Promise<Field[] | undefined> {
  const { c } = exchange
  if (c.req.method === 'GET' || c.req.method === 'HEAD') return []
  const type = c.req.header('content-type')?.split(';', 1)[0]?.trim().toLowerCase()
  const isMultipart = type === 'multipart/form-data'
  if (!isMultipart && type !== 'application/x-www-form-urlencoded') return
  // From a parsed form, Hono can't give the bytes back.
  if (wasRead(exchange) && Object.keys(c.req.bodyCache)[0] === 'formData')
    return assertFieldLimits(limits, [...(await c.req.formData())])
  return isMultipart ? readMultipart(exchange, limits) : readUrlEncoded(exchange, limits)
}
