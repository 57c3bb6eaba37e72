import type { SubmitKey } from '../../hub-protocol/submit-key.js'
import { hubError } from '../support/errors.js'
import type { HubError } from '../support/types.js'
import type { ReceivedReply as Reply } from './call.js'
import type { Watchdog } from './watchdog.js'

const RETRY_PAUSES_MS = [250, 750, 1500]
const MARK = 'portlet-hub:browser'

/** Sends one request: the whole submit, or just its key to ask for the receipt. */
export type SendTry = (key: SubmitKey | undefined, asksOnly?: boolean) => Promise<Reply>

export const mayPass = ({ code, status = 0 }: HubError): boolean =>
  code === 'network' || code === 'unreadable' || (status >= 502 && status <= 504)

/** A server of release 0.1, beside newer ones during an upgrade, refuses a key in these words, and runs nothing. */
const knowsNoKeys = ({ error }: Reply): boolean => !!error?.message.endsWith('"hub-call": it is not the first field')

const newSecret = (): string => crypto.getRandomValues(new Uint32Array(5)).join('-')

/** Gives the mark of another tab's unanswered submit, or leaves this one for other tabs. Without a mark, it takes that away. */
function shareMark(mark?: string): string | undefined {
  try {
    // Not the bare global, which Node warns about.
    const storage = window.localStorage
    if (!mark) delete storage[MARK]
    else storage[MARK] ??= mark
    return storage[MARK]
  } catch {
    // There is no browser, or it has no storage.
  }
}

/** One action with its key, from the first try until an outcome has reached the browser. */
export class Submit {
  readonly #key = newSecret()
  readonly #browser = shareMark(newSecret())
  #receipts = ''
  /** When the first try was sent that got no answer. */
  #doubtedSince: number | undefined

  /** Tries again by itself after a failure on the way. `receipts` names the place where the server keeps them now. */
  async send(sendTry: SendTry, receipts: string, hasFiles: boolean, watchdog: Watchdog): Promise<Reply> {
    if (!this.#doubtedSince) this.#receipts = receipts
    for (let tries = 0; ; tries++) {
      try {
        return await this.#try(sendTry, tries, hasFiles)
      } catch (error) {
        const ms = RETRY_PAUSES_MS[tries]
        if (!ms || !mayPass(error as HubError) || !this.#receipts) throw error
        await watchdog.rest(ms)
      }
    }
  }

  async #try(sendTry: SendTry, tries: number, hasFiles: boolean): Promise<Reply> {
    const since = this.#doubtedSince
    const key: SubmitKey = {
      key: this.#key,
      browser: this.#browser,
      receipts: this.#receipts,
      try: tries,
      age: since && Date.now() - since,
    }
    if (since && hasFiles) {
      const receipt = await sendTry(key, true)
      if (!receipt.unreceived) return receipt
    }
    this.#doubtedSince ??= Date.now()
    const reply = await sendTry(key)
    if (!knowsNoKeys(reply)) {
      this.#doubtedSince = since
      // The window's markup comes first.
      setTimeout(shareMark)
      return reply
    }
    if (since) throw hubError('unreadable', 'An older server got the retry')
    // With no receipt to ask for, the hub tries no more, and a server that is asked later is unsure.
    this.#receipts = ''
    return sendTry(undefined)
  }
}
