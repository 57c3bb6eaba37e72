import type { SubmitKey } from '../../../hub-protocol/submit-key.js'
import type { PageMatch } from '../../container/deployment/site.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import { toInvalidForm } from '../../container/forms/binding.js'
import { chooseAction } from '../../container/phases/action.js'
import { assertNeverRan, awaitOutcome, keyedReceipt } from '../../container/phases/action-turn.js'
import { type ActionCall, performAction } from '../../container/phases/commit.js'
import type { Outcome } from '../../container/phases/outcome.js'
import { ClientWatch } from '../../container/request/client-watch.js'
import { NO_INPUT } from '../../container/request/input.js'
import { addressOf } from '../../container/request/redirects.js'
import { pageId } from '../../definitions/checks/page.js'
import { stampOf } from '../../page/description.js'
import { HttpError, quote } from '../../support/http-error.js'
import { readFields } from '../body/fields.js'
import { toInput } from '../body/input.js'
import type { Field } from '../body/limits.js'
import { takeShownForms } from '../body/shown-forms.js'
import { digestOfForm, takeSubmitKey } from '../body/submit-identity.js'
import { assertMethod, findWindow } from '../guards/access.js'
import { admit, assertSameUser } from '../guards/admission.js'
import { assertSameSite } from '../guards/cross-site.js'
import { assertToken } from '../guards/partial-token.js'
import type { AdmittedHttpRequest, HttpCaller } from '../http/exchange.js'
import { expectsReply, sendReply } from '../http/responses.js'
import { answerAction, answerFailure, answerWithoutPage, type Call } from './action-answer.js'
import { isOutdated, windowsNamed } from './hub.js'

const isHubAction = ({ exchange }: HttpCaller): boolean =>
  exchange.intent.control.do === 'action' && expectsReply(exchange.intent.control)

async function findActingWindow(request: AdmittedHttpRequest): Promise<PortletWindow> {
  const { exchange, page } = request
  const { control } = exchange.intent
  assertSameUser(request)
  if (control.window && !page.windows.has(control.window) && isOutdated(exchange, stampOf(request))) {
    throw new HttpError(404, `This page has no window ${quote(control.window)}`, { redirect: addressOf(request) })
  }
  const window = findWindow(request)
  if (control.do === 'partial') await assertToken(request)
  return window
}

function recall(caller: HttpCaller, { page }: PageMatch, key: SubmitKey): Promise<Outcome | undefined> {
  const { c, intent } = caller.exchange
  const receipt = keyedReceipt(caller, pageId(page), intent.control.window ?? '', key)
  return awaitOutcome(caller, receipt, new ClientWatch(c.req.raw))
}

/** An action may have taken its own sender's access away, as a logout does. A repeat of it still gets the outcome. */
async function answerDenied(caller: HttpCaller, match: PageMatch, denial: unknown): Promise<Response> {
  const { exchange, runtime } = caller
  // The hub asks for the receipt before it sends files again, so no upload has to be read for this.
  const isSmallForm = exchange.c.req.header('content-type')?.startsWith('application/x-www-form-urlencoded')
  if (!(denial instanceof HttpError && denial.status < 500 && isHubAction(caller) && isSmallForm)) throw denial
  const outcome = await readFields(exchange, { ...runtime.limits, fileBytes: Infinity })
    .then(takeSubmitKey)
    .then((key) => key && recall(caller, match, key))
    .catch(() => undefined)
  if (!outcome) throw denial
  return answerWithoutPage(caller, outcome)
}

async function toCall(
  request: AdmittedHttpRequest,
  window: PortletWindow,
  fields: Field[] | undefined,
  key: SubmitKey | undefined,
): Promise<ActionCall & Call> {
  const { control } = request.exchange.intent
  const shownForms = key && takeShownForms(fields)
  const input = toInput(request, window, fields)
  return {
    window,
    input,
    key,
    shownForms,
    handler: chooseAction(window, input),
    formDigest: expectsReply(control) ? undefined : await digestOfForm(request, input),
    showsWindow:
      !!control.errors || (control.reply === 'markup' && !windowsNamed(request, control.skip).includes(window)),
    getsReply: expectsReply(control),
  }
}

async function serveAdmitted(request: AdmittedHttpRequest, match: PageMatch, window: PortletWindow): Promise<Response> {
  const { exchange } = request
  const fields = await readFields(exchange, window.portlet.limits)
  const key = isHubAction(request) ? takeSubmitKey(fields) : undefined
  // A key that comes alone only asks for the receipt.
  const call = key && !fields?.length ? undefined : await toCall(request, window, fields, key)
  try {
    if (call) return await answerAction(request, call, await performAction(request, call))
    const outcome = await recall(request, match, key as SubmitKey)
    if (outcome) return await answerAction(request, { window, key, input: NO_INPUT }, { outcome })
    assertNeverRan(request, key)
    return sendReply(exchange.c, exchange.intent.control, { hub: 1, unreceived: true })
  } catch (error) {
    if (!(error instanceof HttpError)) throw error
    if (error.code === 'unsure') request.records.report(error)
    return answerFailure(request, error, { key, typed: call && toInvalidForm({ errors: {} }, call.input) })
  }
}

/** Serves an action from a plain form or from the hub, and a partial action. */
export async function serveAction(caller: HttpCaller, match: PageMatch): Promise<Response> {
  const { exchange, runtime } = caller
  const isPartial = exchange.intent.control.do === 'partial'
  assertMethod(exchange, isPartial ? 'A partial action' : 'An action', isPartial ? ['GET', 'POST'] : ['POST'])
  assertSameSite(exchange.c, exchange.address, runtime.options.allowedOrigins)
  let request: AdmittedHttpRequest | undefined
  let window: PortletWindow
  try {
    request = await admit(caller, match)
    window = await findActingWindow(request)
  } catch (denial) {
    if (request && denial instanceof HttpError && denial.status === 409 && !isHubAction(caller))
      return answerFailure(request, denial, {})
    return answerDenied(caller, match, denial)
  }
  return serveAdmitted(request, match, window)
}
