import { describeFailure } from '../../../hub-protocol/failure-texts.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { decodeState, encodeState, isHubKey } from '../../../hub-protocol/page-url.js'
import { formatQuery, joinQueries, parseQuery, withQuery } from '../../../hub-protocol/query.js'
import type { SubmitKey } from '../../../hub-protocol/submit-key.js'
import { leaveMessages } from '../../container/context/flash.js'
import { toInvalidForm } from '../../container/forms/binding.js'
import { leaveForm } from '../../container/forms/waiting-form.js'
import { withActionCookies } from '../../container/phases/action.js'
import type { ActionCall, Performed } from '../../container/phases/commit.js'
import { type Outcome, withStateChanges } from '../../container/phases/outcome.js'
import { StoreError } from '../../container/records/records.js'
import { openRequest } from '../../container/request/portal-request.js'
import { knownKindsOf, READS, Reads } from '../../container/request/reads.js'
import { userTagOf } from '../../container/request/user-tag.js'
import { saveAfterRender } from '../../page/frame.js'
import { failureTextsOf } from '../../page/theme/texts.js'
import { HttpError } from '../../support/http-error.js'
import { askForLocale, askForUser } from '../guards/admission.js'
import type { AdmittedHttpRequest, HonoExchange, HttpCaller, HttpRequest } from '../http/exchange.js'
import { acceptsPage, expectsReply, sendRedirect, sendReply, toErrorReply } from '../http/responses.js'
import { chooseAffected } from './affected.js'
import { answerError } from './errors.js'
import { replyWith, wantsPageLoad } from './hub.js'
import { servePage } from './page.js'
import { needsPageLoad, rearrange } from './page-changes.js'

export interface Call extends Pick<ActionCall, 'window' | 'input' | 'key'> {
  /** The refused forms that the browser still shows. */
  shownForms?: ReadonlyMap<string, InvalidForm>
}

/** A hub that knows the receipts by another name, as after a restart, gets the present one. */
const receiptsFor = ({ records }: HttpCaller, key: SubmitKey | undefined): string | undefined =>
  key && key.receipts !== records.memoryId ? records.memoryId : undefined

interface FailureDetails {
  key?: SubmitKey
  /** True if it is the outcome of a run. */
  isFinal?: boolean
  typed?: InvalidForm
}

/** A browser without the hub gets the page, with the message and what was typed in the form's window. */
export async function answerFailure(
  request: AdmittedHttpRequest | HttpRequest,
  error: HttpError,
  { key, isFinal, typed }: FailureDetails,
): Promise<Response> {
  const { c, intent } = request.exchange
  const { control } = intent
  if (key) {
    const reply = toErrorReply(error)
    Object.assign(reply.error ?? {}, { final: isFinal || error.code === 'unsure' })
    return sendReply(c, control, { ...reply, receipts: receiptsFor(request, key) }, error)
  }
  const id = control.window ?? ''
  const hasPlace = request.page.windows.has(id)
  if (expectsReply(control) || !acceptsPage(c) || !hasPlace || error instanceof StoreError)
    return answerError(request.exchange, error)
  try {
    const opened = 'session' in request ? request : await openRequest(request)
    return await servePage(opened, {
      error,
      aftermath: {
        forms: new Map([[id, typed]]),
        alerts: new Map([[id, describeFailure(error, failureTextsOf(request))]]),
      },
    })
  } catch (cause) {
    if (!(cause instanceof HttpError)) request.records.report(cause)
    return answerError(request.exchange, error)
  }
}

/** Sends the browser on, with no rendering. `state` is the page's new query. */
function leadOn({ exchange }: HttpCaller, { redirect, newUser }: Outcome, state: string): Response {
  const { control } = exchange.intent
  if (redirect !== undefined || control.page !== undefined || !expectsReply(control))
    return sendRedirect(exchange.c, control, redirect ?? withQuery(exchange.pageUrl, state))
  // After a logout, an app without a page of ours gets nothing more of what the user could see.
  const user =
    newUser && (userTagOf({ user: newUser.id === undefined ? undefined : { id: newUser.id, roles: [] } }) ?? '')
  return sendReply(exchange.c, control, { hub: 1, state, windows: [], user })
}

/** For a repeat whose sender may no longer use the page or the window. */
export function answerWithoutPage(caller: HttpCaller, outcome: Outcome): Response {
  const { exchange } = caller
  const { failure, cookies, sessionCookie } = outcome
  if (failure) throw new HttpError(failure.status, failure.message, failure)
  if (sessionCookie !== undefined) exchange.sendSessionId(sessionCookie ?? undefined)
  exchange.cookies.send(...cookies)
  return leadOn(caller, outcome, formatQuery(withStateChanges(exchange.intent.pairs, outcome)))
}

/** Reads the stored data for a repeat, whose browser may never have got the first answer's session cookie. */
async function openForRepeat(admitted: AdmittedHttpRequest, { sessionCookie, newUser }: Outcome): Promise<HttpRequest> {
  const request = await openRequest(admitted)
  const { session, exchange } = request
  if (sessionCookie === undefined || sessionCookie === session.id) return request
  if (session.id) {
    // The browser has started another session since, which the first answer's cookie would lose.
    if (sessionCookie) await session.absorb(sessionCookie)
    await session.save()
    return request
  }
  exchange.sendSessionId(sessionCookie ?? undefined)
  return sessionCookie && !newUser ? openRequest(admitted, { cookieId: sessionCookie }) : request
}

/** The host's hooks may read a cookie that the action has set, such as a choice of language. */
async function askHostAgain(request: HttpRequest): Promise<HttpRequest> {
  const { exchange, raw } = request
  const { req } = exchange.c
  const first = req.raw
  req.raw = raw
  try {
    return { ...request, user: await askForUser(exchange), locale: await askForLocale(exchange) }
  } finally {
    req.raw = first
  }
}

/** Renders what the action has changed, or sends the browser to the page if a reply can't bring that up to date. */
async function showOutcome(
  committed: HttpRequest,
  before: AdmittedHttpRequest,
  { window, input, key, shownForms }: Call,
  outcome: Outcome,
): Promise<Response> {
  const hasNewCookies = outcome.changed.includes(READS.request)
  const edited = await rearrange(committed, before, window)
  const request = edited?.request ?? (hasNewCookies ? await askHostAgain(committed) : committed)
  const { exchange, user, session, state } = request
  const { control } = exchange.intent
  const invalidForm = outcome.carriesForm ? outcome.invalidForm : undefined
  const newUser = user?.id === before.user?.id ? undefined : { id: user?.id }
  const contents = chooseAffected(request, before.state, {
    changed: outcome.changed,
    called: [...outcome.called, ...(edited?.added.map(({ id }) => id) ?? [])],
  })
  const certain = contents.shown?.filter(
    (each) => !contents.suspects?.windows.includes(each) || knownKindsOf(each.portlet).kinds,
  )
  if (newUser || wantsPageLoad(exchange, certain ?? []) || (!edited && (await needsPageLoad(request, hasNewCookies)))) {
    if (invalidForm) leaveForm(request, window, invalidForm)
    leaveMessages(request, outcome.messages)
    if (invalidForm || outcome.messages) await session.save()
    return leadOn(request, { ...outcome, newUser }, encodeState(state))
  }

  contents.partial = control.do === 'partial' ? { window, input } : undefined
  contents.aftermath = {
    forms: new Map([...(shownForms ?? []), [window.id, invalidForm ?? shownForms?.get(window.id)]]),
  }
  return replyWith(
    request,
    contents,
    {
      receipts: receiptsFor(request, key),
      refused: outcome.invalidForm?.errors,
      messages: outcome.messages,
    },
    (sent, isComplete) => {
      // A form that this reply couldn't show waits for the next render.
      const isShown = sent.some((each) => each.window === window && (each.isRendered || each.isData))
      if (invalidForm && isComplete && !isShown && !control.errors) leaveForm(request, window, invalidForm)
      return saveAfterRender(request, sent)?.catch(
        (error) => error instanceof HttpError || request.records.report(error),
      )
    },
  )
}

/** Answers from an outcome, whether this request has run the action or repeats it. Nothing here can fail the action. */
export async function answerAction(
  admitted: AdmittedHttpRequest,
  call: Call,
  performed: Performed<HonoExchange>,
): Promise<Response> {
  const { exchange, page, records } = admitted
  const { control, pairs } = exchange.intent
  const { outcome, typed } = performed
  const { failure, newUser, cookies } = outcome
  exchange.cookies.collect()
  const opened = performed.request ?? (await openForRepeat(admitted, outcome).catch(() => undefined))
  if (!opened) return answerWithoutPage(admitted, outcome)
  if (failure) {
    const error = new HttpError(failure.status, failure.message, failure)
    return answerFailure(opened, error, {
      key: call.key,
      isFinal: true,
      typed: typed ?? toInvalidForm({ errors: {} }, call.input),
    })
  }

  exchange.cookies.send(...cookies)
  const state =
    performed.state ?? decodeState(page.windows, withStateChanges(parseQuery(encodeState(admitted.state)), outcome))
  if (newUser || outcome.redirect !== undefined || !expectsReply(control)) {
    // A login may show windows that the visitor's page didn't have. What the request held for those still counts.
    const unseen = newUser?.id === undefined ? [] : pairs.filter(([key]) => !isHubKey(page.windows, key))
    return leadOn(admitted, outcome, joinQueries([encodeState(state), formatQuery(unseen)]))
  }
  try {
    return await showOutcome(
      withActionCookies({ ...opened, state, reads: new Reads() }, cookies),
      admitted,
      call,
      outcome,
    )
  } catch (error) {
    if (!(error instanceof HttpError)) records.report(error)
    // The hub asks for the markup that a reply lacks.
    return sendReply(exchange.c, control, {
      hub: 1,
      state: encodeState(state),
      windows: outcome.called.map((id) => ({ id })),
      refused: outcome.invalidForm?.errors,
      messages: outcome.messages,
    })
  }
}
