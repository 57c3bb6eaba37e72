import { xchacha20poly1305 } from '@noble/ciphers/chacha.js'
import { decodeBase64, encodeBase64 } from 'hono/utils/encode'
import { digestOf, hash } from '../../support/digest.js'
import { toBytes } from '../../support/text.js'
import type { Records } from './records.js'

const NONCE_BYTES = 24

/**
 * The secret behind one receipt, which may hold a login's cookie. A database gets neither the secret nor anything
 * that can be read without it. What stays in this process needs no such care, and is spared its cost.
 */
export class ReceiptKey {
  readonly name: string
  readonly #cipherKey: Uint8Array | undefined

  constructor(records: Records, secret: string) {
    this.name = records.table ? secret : digestOf('name', secret)
    this.#cipherKey = records.table ? undefined : hash('cipher', secret)
  }

  seal(text: string): string {
    if (!this.#cipherKey) return text
    const nonce = crypto.getRandomValues(new Uint8Array(NONCE_BYTES))
    const sealed = xchacha20poly1305(this.#cipherKey, nonce).encrypt(toBytes(text))
    return [nonce, sealed].map((bytes) => encodeBase64(new Uint8Array(bytes).buffer)).join('.')
  }

  open(stored: string): string {
    if (!this.#cipherKey) return stored
    const [nonce, sealed] = stored.split('.').map(decodeBase64) as Uint8Array[] as [Uint8Array, Uint8Array]
    return new TextDecoder().decode(xchacha20poly1305(this.#cipherKey, nonce).decrypt(sealed))
  }
}
