import { parseReply, type Reply } from '../hub-protocol/messages.js'
import type { PortletParameters } from '../hub-protocol/parameters.js'
import { withQuery } from '../hub-protocol/query.js'
import { CALL_FIELD, type Control, encodeRequest, encodeResource } from '../hub-protocol/request.js'
import { hubError } from './errors.js'
import type { Call, Send, Transport } from './transport.js'

/** With `redirect: 'manual'` browsers hide the status of a redirect, and other runtimes show it. */
export const isRedirect = ({ type, status }: Response): boolean =>
  type === 'opaqueredirect' || (status >= 300 && status < 400)

/** Stands in for a redirect, which only something in front of the portal sends: a login, as a rule. */
const REDIRECTED: Reply = { hub: 1, error: { code: 'login', message: 'The login has expired' } }

function readReply(text: string | null, status = 200): Reply {
  const reply = parseReply(text ?? '')
  if (status >= 400 && !reply?.error) throw hubError('http', `The portal answered with HTTP ${status}`, status)
  if (!reply) throw hubError('unreadable', "The portal's reply is unreadable")
  return reply
}

export async function fetchReply(
  url: string,
  { watchdog: { signal, progress }, send = fetch as Send }: Pick<Call, 'watchdog' | 'send'>,
  body?: FormData | URLSearchParams,
): Promise<Reply> {
  progress()
  let response: Response
  let text = ''
  try {
    response = await send(url, { method: body ? 'POST' : 'GET', body, signal, redirect: 'manual' }, progress)
    if (isRedirect(response)) return REDIRECTED
    const reader = response.body?.getReader()
    const decoder = new TextDecoder()
    while (reader) {
      progress()
      const { done, value } = await reader.read()
      if (done) break
      text += decoder.decode(value, { stream: true })
    }
  } catch {
    throw signal.reason ?? hubError('network', "The portal can't be reached: check the connection")
  }
  return readReply(text, response.status)
}

/** The wire format of this package's server. `pageUrl` is absolute, so that no `<base>` element bends it. */
export function createHttpTransport(pageUrl: string, stamp: string | undefined): Transport {
  const urlFor = ({ state, control }: Call, more: Control, parameters?: PortletParameters): string =>
    withQuery(pageUrl, encodeRequest(state, { reply: 'state', page: stamp, ...control, ...more }, parameters))

  return {
    action(call, parameters, submission) {
      const body = submission?.multipart ? new FormData() : new URLSearchParams()
      body.append(CALL_FIELD, JSON.stringify(parameters))
      for (const [name, value] of submission?.fields ?? []) body.append(name, value as string)
      return fetchReply(urlFor(call, { do: 'action' }), call, body)
    },
    async partialAction(call, parameters) {
      const reply = await fetchReply(urlFor(call, { do: 'token' }), call, new URLSearchParams())
      return reply.token ? urlFor(call, { do: 'partial', token: reply.token }, parameters) : reply
    },
    readToken: readReply,
    refresh: (call) => fetchReply(urlFor(call, { do: 'refresh' }), call),
    resourceUrl: (...args) => withQuery(pageUrl, encodeResource(...args)),
    destination(reply, state) {
      if (reply.redirect) return new URL(reply.redirect, pageUrl).href
      // The browser can't see where a redirect leads, so it asks for the page and gets sent there again.
      if (reply.error?.code === 'login') {
        return withQuery(pageUrl, encodeRequest(state, reply === REDIRECTED ? {} : { login: '1' }))
      }
    },
  }
}
