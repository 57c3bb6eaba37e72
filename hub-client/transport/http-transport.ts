import { isString } from '../../hub-protocol/checks.js'
import type { PageDescription, Reply } from '../../hub-protocol/messages.js'
import { type PageState, stateOfWindow } from '../../hub-protocol/page-state.js'
import { CONTROL, encodeState } from '../../hub-protocol/page-url.js'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import { formatQuery, joinQueries, type Pair, withQuery } from '../../hub-protocol/query.js'
import { CALL_FIELD, type Control, encodeControl, encodeRequest, encodeResource } from '../../hub-protocol/request.js'
import { KEY_FIELD } from '../../hub-protocol/submit-key.js'
import type { Submission } from '../support/forms.js'
import type { Call, ReceivedReply, Send } from './call.js'
import { fetchReply, REDIRECTED, readReply } from './replies.js'
import { type SendTry, Submit } from './submit.js'

/** Wraps the way that a call is sent, as an app does to add its headers. */
export type Authorize = (call: Pick<Call, 'watchdog' | 'send'>) => Send

/** Asks a page for its description, in the state that these pairs hold. */
export const fetchDescription = (
  pageUrl: string,
  pairs: Pair[],
  call: Pick<Call, 'watchdog' | 'send'>,
): Promise<Reply> =>
  fetchReply(
    `${pageUrl}?${joinQueries([formatQuery(pairs.filter(([key]) => !key.startsWith(CONTROL))), encodeControl({ do: 'connect' })])}`,
    call,
  )

/** Tells a submit from any other of its window. A file goes by what the browser knows of it. */
export function identify(
  { state, window }: Pick<Call, 'state' | 'window'>,
  parameters: PortletParameters,
  submission?: Submission,
): string {
  const fields = submission?.fields.map(([name, value]) => [
    name,
    isString(value) ? value : value.size && [value.name, value.size, value.lastModified],
  ])
  return JSON.stringify([window && encodeState(stateOfWindow(state, window)), parameters, fields])
}

/** The hub's own fields, as JSON and in the order given, and then the form's. */
function toBody(own: Record<string, unknown>, submission?: Submission): FormData | URLSearchParams {
  const body = submission?.multipart ? new FormData() : new URLSearchParams()
  for (const [name, value] of Object.entries(own)) if (value) body.append(name, JSON.stringify(value))
  for (const [name, value] of submission?.fields ?? []) body.append(name, value as string)
  return body
}

/** The wire format of this package's server. Failures are `HubError`s. */
export class Transport {
  /** That of the page as the browser shows it. */
  stamp: string | undefined
  /** Absolute, so that no `<base>` element bends it. */
  readonly #pageUrl: string
  readonly #authorize: Authorize | undefined
  /** By window, then by identity: the submits whose outcome hasn't come. Sent again unchanged, each keeps its key. */
  readonly #unanswered = new Map<unknown, Map<string, Submit>>()
  #receipts: string | undefined
  #user: string | undefined

  constructor(pageUrl: string, { stamp, receipts, user }: PageDescription, authorize?: Authorize) {
    this.#pageUrl = pageUrl
    this.stamp = stamp
    this.#receipts = receipts
    this.#user = user
    this.#authorize = authorize
  }

  async action(call: Call, parameters: PortletParameters, submission?: Submission): Promise<ReceivedReply> {
    const url = this.#urlFor(call, { do: 'action', user: this.#user, errors: call.takesErrors ? '1' : undefined })
    const sendTry: SendTry = (key, asksOnly) => {
      const own = { [KEY_FIELD]: key, ...(key && call.markup?.fields), [CALL_FIELD]: parameters }
      return this.#fetch(url, call, asksOnly ? toBody({ [KEY_FIELD]: key }) : toBody(own, submission))
    }
    if (!this.#receipts) return sendTry(undefined)
    const id = call.window?.id
    const identity = identify(call, parameters, submission)
    const submits = this.#unanswered.get(id) ?? new Map<string, Submit>()
    const submit = submits.get(identity) ?? new Submit()
    this.#unanswered.set(id, submits.set(identity, submit))
    const reply = this.#note(await submit.send(sendTry, this.#receipts, !!submission?.multipart, call.watchdog))
    // A success shows the window anew, with whatever its other submits have done.
    if (!reply.error && !reply.refused) this.#unanswered.delete(id)
    else if (!reply.error || reply.error.final) submits.delete(identity)
    return reply
  }

  /** Gives the URL of a partial action, or the reply that refuses one. */
  async partialAction(call: Call, parameters: PortletParameters): Promise<string | Reply> {
    const reply = await this.#fetch(this.#urlFor(call, { do: 'token', user: this.#user }), call, toBody({}))
    return reply.token ? this.#urlFor(call, { do: 'partial', token: reply.token }, parameters) : reply
  }

  /** Reads what the URL of a partial action answered. */
  readToken(token: string | null): Reply {
    return this.#note(readReply(token))
  }

  refresh(call: Call): Promise<ReceivedReply> {
    const fields = call.markup?.fields
    return this.#fetch(this.#urlFor(call, { do: 'refresh' }), call, fields && toBody(fields))
  }

  resourceUrl(...args: Parameters<typeof encodeResource>): string {
    return withQuery(this.#pageUrl, encodeResource(...args))
  }

  /** Where the browser must go for this reply, if anywhere. */
  destination(reply: Reply, state: PageState): string | undefined {
    if (reply.redirect) return new URL(reply.redirect, this.#pageUrl).href
    // The browser can't see where a redirect leads, so it asks for the page and gets sent there again.
    if (reply.error?.code === 'login')
      return withQuery(this.#pageUrl, encodeRequest(state, reply === REDIRECTED ? {} : { login: '1' }))
  }

  #fetch(url: string, call: Call, body?: FormData | URLSearchParams): Promise<ReceivedReply> {
    return fetchReply(url, { ...call, send: this.#authorize?.(call) ?? call.send }, body)
  }

  #urlFor({ state, window, markup }: Call, more: Control, parameters?: PortletParameters): string {
    return withQuery(
      this.#pageUrl,
      encodeRequest(
        state,
        { page: this.stamp, window: window?.id, reply: 'state', ...markup?.control, ...more },
        parameters,
      ),
    )
  }

  #note(reply: ReceivedReply): ReceivedReply {
    this.#receipts = reply.receipts ?? this.#receipts
    this.#user = (reply.user ?? this.#user) || undefined
    return reply
  }
}
