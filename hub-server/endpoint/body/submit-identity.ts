import { isString } from '../../../hub-protocol/checks.js'
import { KEY_FIELD, type SubmitKey } from '../../../hub-protocol/submit-key.js'
import type { Input } from '../../container/request/input.js'
import { digestOf } from '../../support/digest.js'
import { HttpError } from '../../support/http-error.js'
import { toHex } from '../../support/text.js'
import type { HttpCaller } from '../http/exchange.js'
import { acceptsPage } from '../http/responses.js'
import type { Field } from './limits.js'

const isSecret = (text: unknown): boolean => isString(text) && /^[\w-]{22,128}$/.test(text)

/** Takes the hub's key off the front of its form, if it has one. */
export function takeSubmitKey(fields: Field[] | undefined): SubmitKey | undefined {
  if (fields?.[0]?.[0] !== KEY_FIELD) return
  try {
    const given: SubmitKey = JSON.parse(fields.shift()?.[1] as string)
    const { key, browser = key, receipts, age } = given
    // A clock that was set back gives an age below 0, which tells nothing.
    if (age !== undefined && !(age >= 0)) given.age = Infinity
    if (isSecret(key) && isSecret(browser) && isString(receipts)) return given
  } catch {
    // Broken JSON and a wrong shape are the same thing to the caller.
  }
  throw new HttpError(
    400,
    `The field "${KEY_FIELD}" must be JSON with "receipts", and a "key" of 22 to 128 letters or digits`,
  )
}

/** Stands for a plain form as one browser sent it. A visitor without a session can't be told from the next one. */
export async function digestOfForm(
  { user, exchange }: HttpCaller,
  { parameters, files }: Input,
): Promise<string | undefined> {
  if (!user && !exchange.sessionId) return
  // A script may mean something by a header. A browser's form can't, and proxies add headers that differ each time.
  const headers = acceptsPage(exchange.c) ? exchange.userAgent : [...exchange.c.req.raw.headers]
  const contents: string[][] = []
  for (const [name, file] of files) {
    contents.push([
      name,
      file.name,
      toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', await file.arrayBuffer()))),
    ])
  }
  return digestOf(user?.id, exchange.sessionId, headers, exchange.pageUrl, exchange.address.query, parameters, contents)
}
