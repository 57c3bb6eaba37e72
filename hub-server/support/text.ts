import { bytesToHex as toHex } from '@noble/hashes/utils.js'

const encoder = new TextEncoder()

export const toBytes = (text: string): Uint8Array<ArrayBuffer> => encoder.encode(text)

export { toHex }

/** Unguessable, with 192 bits. */
export const randomId = (): string => toHex(crypto.getRandomValues(new Uint8Array(24)))

export const isRandomId = (text: string | undefined): text is string => /^[0-9a-f]{48}$/.test(text ?? '')

/** Two FNV-1a style sums, to notice that a text has changed. It is the same on every server, and it is no secret. */
export function fingerprint(text: string): string {
  let a = 0x811c9dc5
  let b = text.length
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    a = Math.imul(a ^ code, 0x01000193)
    b = Math.imul(b ^ code, 0x5bd1e995) ^ (b >>> 15)
  }
  return (a >>> 0).toString(36) + (b >>> 0).toString(36)
}

/** Headers take printable ASCII. Anything else is percent-encoded. */
export const toAscii = (text: string): string => text.toWellFormed().replace(/[^ -~]+/g, encodeURIComponent)

/** A malformed escape stays as it is. */
export function decodeSegment(segment: string): string {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment
  } catch {
    return segment
  }
}
