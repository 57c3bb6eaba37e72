// A window's render is what decides which topics its user may hear. The proof lets any server know that later, with no
// page to resolve and no store to read.
import { hmac } from '@noble/hashes/hmac.js'
import { sha256 } from '@noble/hashes/sha2.js'
import type { Subscription } from '../../../hub-protocol/live.js'
import type { User } from '../../definitions/values.js'
import { toBytes, toHex } from '../../support/text.js'

/** A proof's end moves in steps, so that a refresh seldom changes it. */
const STEP_MS = 10 * 60_000
const LIFETIME_STEPS = 7

export interface Listener {
  realm: string
  user: User | undefined
}

function sign(secret: string, { realm, user }: Listener, topics: readonly string[], end: number): string {
  const claims = JSON.stringify([realm, user?.id, user?.roles.toSorted(), topics, end])
  return `${end}.${toHex(hmac(sha256, toBytes(secret), toBytes(claims)).subarray(0, 16))}`
}

export const prove = (secret: string, listener: Listener, topics: readonly string[]): string =>
  sign(secret, listener, topics, Math.floor(Date.now() / STEP_MS) + LIFETIME_STEPS)

export function isProven(secret: string, listener: Listener, { topics, proof }: Subscription): boolean {
  const end = Number.parseInt(proof, 10)
  const expected = sign(secret, listener, topics, end)
  // Every character is compared, so that the time tells nothing.
  const differences = [...expected].filter((character, index) => character !== proof[index]).length
  return end * STEP_MS > Date.now() && !differences && proof.length === expected.length
}
