import { isString } from '../hub-protocol/checks.js'
import { type PageDescription, parseReply, type Reply } from '../hub-protocol/messages.js'
import { stateOfWindow } from '../hub-protocol/page-state.js'
import { encodeState } from '../hub-protocol/page-url.js'
import type { PortletParameters } from '../hub-protocol/parameters.js'
import { withQuery } from '../hub-protocol/query.js'
import { CALL_FIELD, type Control, encodeRequest, encodeResource } from '../hub-protocol/request.js'
import { KEY_FIELD, type SubmitKey } from '../hub-protocol/submit-key.js'
import { hubError } from './errors.js'
import type { Submission } from './forms.js'
import { type SendTry, Submit } from './submit.js'
import type { Call, Send, Transport } from './transport.js'

/** With `redirect: 'manual'` browsers hide the status of a redirect, and other runtimes show it. */
export const isRedirect = ({ type, status }: Response): boolean =>
  type === 'opaqueredirect' || (status >= 300 && status < 400)

/** Stands in for a redirect, which only something in front of the portal sends: a login, as a rule. */
export const REDIRECTED: Reply = { hub: 1, error: { code: 'login', message: 'The login has expired' } }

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

/** Tells a submit from any other of its window. A file goes by what the browser knows of it. */
function identify({ state, window }: Call, parameters: PortletParameters, submission?: Submission): string {
  const fields = submission?.fields.map(([name, value]) => [
    name,
    isString(value) ? value : value.size && [value.name, value.size, value.lastModified],
  ])
  return JSON.stringify([window && encodeState(stateOfWindow(state, window)), parameters, fields])
}

function toBody(
  key: SubmitKey | undefined,
  parameters?: PortletParameters,
  submission?: Submission,
): FormData | URLSearchParams {
  const body = submission?.multipart ? new FormData() : new URLSearchParams()
  if (key) body.append(KEY_FIELD, JSON.stringify(key))
  if (parameters) body.append(CALL_FIELD, JSON.stringify(parameters))
  for (const [name, value] of submission?.fields ?? []) body.append(name, value as string)
  return body
}

/** The wire format of this package's server. `pageUrl` is absolute, so that no `<base>` element bends it. */
export function createHttpTransport(pageUrl: string, { stamp, receipts, user }: PageDescription): Transport {
  /** By window, then by identity: the submits whose outcome hasn't come. Sent again unchanged, each keeps its key. */
  const unanswered = new Map<unknown, Map<string, Submit>>()

  const urlFor = ({ state, control }: Call, more: Control, parameters?: PortletParameters): string =>
    withQuery(pageUrl, encodeRequest(state, { reply: 'state', page: stamp, ...control, ...more }, parameters))

  const note = (reply: Reply): Reply => {
    receipts = reply.receipts ?? receipts
    user = (reply.user ?? user) || undefined
    return reply
  }

  return {
    async action(call, parameters, submission) {
      const url = urlFor(call, { do: 'action', user })
      const sendTry: SendTry = (key, asksOnly) =>
        fetchReply(url, call, asksOnly ? toBody(key) : toBody(key, parameters, submission))
      if (!receipts) return sendTry(undefined)
      const id = call.window?.id
      const identity = identify(call, parameters, submission)
      const submits = unanswered.get(id) ?? new Map<string, Submit>()
      const submit = submits.get(identity) ?? new Submit()
      unanswered.set(id, submits.set(identity, submit))
      const reply = note(await submit.send(sendTry, receipts, !!submission?.multipart, call.watchdog))
      // A success shows the window anew, with whatever its other submits have done.
      if (!reply.error) unanswered.delete(id)
      else if (reply.error.final) submits.delete(identity)
      return reply
    },
    async partialAction(call, parameters) {
      const reply = await fetchReply(urlFor(call, { do: 'token', user }), call, new URLSearchParams())
      return reply.token ? urlFor(call, { do: 'partial', token: reply.token }, parameters) : reply
    },
    readToken: (token) => note(readReply(token)),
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
