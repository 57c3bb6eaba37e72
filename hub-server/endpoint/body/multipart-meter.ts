import { toBytes } from '../../support/text.js'
import type { Meter } from './bytes.js'
import { assertLimit, assertPartCount, type BodyLimits, malformed } from './limits.js'

const CR = 13
const BLANK_LINE = toBytes('\r\n\r\n')
const MOST_HEADER_BYTES = 8 * 1024
/** What a part's boundary and headers may take without counting as the form's text. */
export const PART_ALLOWANCE = 1024

export const isFilePart = (headers: string): boolean =>
  /;\s*filename\*?=|content-type:\s*application\/octet-stream/i.test(headers.replace(/"[^"]*"/g, ''))

/** Holds a multipart body to the limits while it arrives, and adds to `marks` where each boundary and header ends. */
export function meterParts(boundary: string, limits: BodyLimits, marks: number[]): Meter {
  const delimiter = toBytes(`\r\n--${boundary}`)
  const totals = { parts: 0, text: 0, uploads: 0 }
  let sought = delimiter
  // The first boundary has no line break before it.
  let matched = 2
  let size = matched
  let headers = ''
  let isFile = false
  let offset = 0

  /** Gives the index after the end of what is sought, or the chunk's length. */
  const seek = (chunk: Uint8Array, from: number): number => {
    let at = from
    while (at < chunk.length && matched < sought.length) {
      if (!matched && chunk[at] !== CR) at = chunk.indexOf(CR, at)
      if (at < 0) return chunk.length
      const byte = chunk[at++]
      matched = byte === sought[matched] ? matched + 1 : Number(byte === CR)
    }
    return at
  }

  const takeHeaders = (bytes: Uint8Array, isWhole: boolean): void => {
    if (size > MOST_HEADER_BYTES) throw malformed(`has a part with more than ${MOST_HEADER_BYTES} bytes of headers`)
    headers += String.fromCharCode(...bytes)
    if (!isWhole) return
    // Blank lines after the last boundary look like one more part.
    assertPartCount(limits, totals.parts++)
    totals.text += Math.max(size - PART_ALLOWANCE, 0)
    isFile = isFilePart(headers)
    headers = ''
  }

  const takeContent = (isWhole: boolean): void => {
    const length = size - matched
    const total = isFile ? 'uploads' : 'text'
    if (isFile) assertLimit(limits, 'fileBytes', length)
    assertLimit(limits, isFile ? 'uploadBytes' : 'formBytes', totals[total] + length)
    if (isWhole) totals[total] += length
  }

  return (chunk) => {
    for (let from = 0; from < chunk.length; ) {
      const end = seek(chunk, from)
      const isWhole = matched === sought.length
      size += end - from
      if (sought === delimiter) takeContent(isWhole)
      else takeHeaders(chunk.subarray(from, end), isWhole)
      if (isWhole) marks.push(offset + end)
      if (isWhole) [sought, matched, size] = [sought === delimiter ? BLANK_LINE : delimiter, 0, 0]
      from = end
    }
    offset += chunk.length
  }
}
