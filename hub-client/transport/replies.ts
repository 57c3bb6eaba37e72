import { parseReply, type Reply } from '../../hub-protocol/messages.js'
import { hubError } from '../support/errors.js'
import type { Call, ReceivedReply, Send } from './call.js'
import type { Watchdog } from './watchdog.js'

/** With `redirect: 'manual'` browsers hide the status of a redirect, and other runtimes show it. */
export const isRedirect = ({ type, status }: Response): boolean =>
  type === 'opaqueredirect' || (status >= 300 && status < 400)

/** Stands in for a redirect, which only something in front of the portal sends: a login, as a rule. */
export const REDIRECTED: Reply = { hub: 1, error: { code: 'login', message: 'The login has expired' } }

export function failOn({ signal }: Watchdog): never {
  throw signal.reason ?? hubError('network', "The portal can't be reached: check the connection")
}

export function readReply(text: string | null, status = 200): Reply {
  const reply = parseReply(text ?? '')
  if (status >= 400 && !reply?.error) throw hubError('http', `The portal answered with HTTP ${status}`, status)
  if (!reply) throw hubError('unreadable', "The portal's reply is unreadable")
  return reply
}

/** Reads a body as it comes. Each piece counts as progress. */
export class BodyReader {
  text = ''
  readonly reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  readonly #decoder = new TextDecoder()

  constructor({ body }: Response) {
    this.reader = body?.getReader()
  }

  /** False at the end. */
  async readMore(watchdog: Watchdog): Promise<boolean> {
    watchdog.progress()
    const piece = (await this.reader?.read().catch(() => failOn(watchdog)))?.value
    this.text += this.#decoder.decode(piece, { stream: true })
    return !!piece
  }
}

export async function unpackWhole(response: Response, watchdog: Watchdog): Promise<Reply> {
  const body = new BodyReader(response)
  while (await body.readMore(watchdog));
  return readReply(body.text, response.status)
}

export async function fetchReply(
  url: string,
  { watchdog, send = fetch as Send, markup }: Omit<Call, 'state'>,
  body?: FormData | URLSearchParams,
): Promise<ReceivedReply> {
  const init: RequestInit = { method: body ? 'POST' : 'GET', body, signal: watchdog.signal, redirect: 'manual' }
  watchdog.progress()
  const response = await send(url, init, () => watchdog.progress()).catch(() => failOn(watchdog))
  return isRedirect(response) ? REDIRECTED : (markup?.unpack ?? unpackWhole)(response, watchdog)
}
