import { sha256 } from '@noble/hashes/sha2.js'
import { toBytes, toHex } from './text.js'

// Not `crypto.subtle`, which has no synchronous form, and takes far longer over a short text.
export const hash = (...parts: unknown[]): Uint8Array => sha256(toBytes(JSON.stringify(parts)))

/** A name that tells nothing of the parts that it is made from. */
export const digestOf = (...parts: unknown[]): string => toHex(hash(...parts).subarray(0, 16))
