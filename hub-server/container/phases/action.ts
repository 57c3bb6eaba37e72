import { assert, isRecord, toText } from '../../../hub-protocol/checks.js'
import { assertLength } from '../../../hub-protocol/page-url.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import type { ActionContext } from '../../definitions/contexts.js'
import { toCookie } from '../../support/cookies.js'
import { HttpError, quote } from '../../support/http-error.js'
import { ACTION_NAMES } from '../context/urls.js'
import { findHandler } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { bindForm, type InvalidForm, leaveInvalidForm, toInvalidForm } from '../forms/binding.js'
import { dropCached } from '../records/cache-generation.js'
import { type Input, toRequestParameters, toUploadedFiles } from '../request/input.js'
import { Invocation } from '../request/invocation.js'
import type { PortalRequest } from '../request/portal-request.js'
import { addressOf, type Redirect, toRedirectUrl, withWayBack } from '../request/redirects.js'
import { ActionCycle, ChangingContext } from './events.js'

export interface ActionResult extends Pick<PortalRequest, 'state' | 'user'> {
  /** The windows that ran the action or handled an event. */
  called: ReadonlySet<PortletWindow>
  /** Where the portlet sends the browser. */
  redirect: string | undefined
  /** After a login or a logout, the page may have other windows. */
  hasNewUser: boolean
  /** Values for `Set-Cookie`. */
  cookies: readonly string[]
}

interface Effects {
  redirect?: Redirect
  invalidForm?: InvalidForm
  hasNewUser?: boolean
  cookies: string[]
}

type OwnMembers = Omit<ActionContext, keyof ChangingContext<'action'>>

function actionMembers(invocation: Invocation, input: Input, effects: Effects): OwnMembers {
  const { request } = invocation
  const { exchange } = request
  const redirect: ActionContext['redirect'] = (url, returnParameter) => {
    invocation.assertRunning('A redirect')
    if (returnParameter !== undefined) toText(returnParameter, 'The name of the return parameter')
    effects.redirect = { url: toRedirectUrl(url), returnParameter }
  }
  // A field that `bind` was told to keep secret stays so when the portlet refuses the form afterwards.
  const secrets: string[] = []
  return {
    parameters: toRequestParameters(input),
    files: toUploadedFiles(input),
    redirect,
    setCookie(name, value, options) {
      invocation.assertRunning('A cookie')
      effects.cookies.push(toCookie(name, value, options))
    },
    async bind(schema, { omit = [] } = {}) {
      secrets.push(...omit)
      const binding = await bindForm(schema, input)
      if (!binding.ok) effects.invalidForm = toInvalidForm(binding.errors, input, secrets)
      return binding as never
    },
    refuseForm(errors, { omit = [] } = {}) {
      assert(isRecord(errors), 'refuseForm takes messages by field name, such as { email: "Already taken" }')
      secrets.push(...omit)
      const byName = new Map(Object.entries(effects.invalidForm?.errors ?? {}))
      for (const [name, messages] of Object.entries(errors)) {
        const texts = [messages].flat().map((message) => toText(message, `The error of field "${name}"`))
        byName.set(name, [...(byName.get(name) ?? []), ...texts])
      }
      effects.invalidForm = toInvalidForm(Object.fromEntries(byName), input, secrets)
    },
    async login(name, password) {
      invocation.assertRunning('A login')
      const user = await exchange.login(name, password)
      if (!user) return false
      invocation.request = { ...request, user }
      request.session.changeUser(user.id)
      effects.hasNewUser = true
      return true
    },
    async logout() {
      invocation.assertRunning('A logout')
      await exchange.logout()
      invocation.request = { ...request, user: undefined }
      request.session.invalidate()
      request.session.changeUser(undefined)
      effects.hasNewUser = true
    },
    async authenticate() {
      if (!invocation.request.user) redirect(await exchange.loginUrl(exchange.absolute(addressOf(request))))
      return !!invocation.request.user
    },
  }
}

function chooseAction(window: PortletWindow, { parameters }: Input): (c: ActionContext) => unknown {
  const name = getOwn(parameters, ACTION_NAMES[0])?.[0] ?? getOwn(parameters, ACTION_NAMES[1])?.[0] ?? undefined
  const handler = findHandler(window.portlet.definition.action, name)
  if (handler) return handler
  const missing = name === undefined ? `without a name (the parameter ${ACTION_NAMES[0]})` : quote(name)
  throw new HttpError(404, `Window "${window.id}" has no action ${missing}`)
}

/** Runs one action and its events. */
export async function runAction(before: PortalRequest, window: PortletWindow, input: Input): Promise<ActionResult> {
  const handler = chooseAction(window, input)
  const run = new ActionCycle(before)
  const invocation = new Invocation(run.request, window, 'action')
  const effects: Effects = { cookies: [] }
  try {
    await run.apply<ActionContext>(
      invocation,
      (outbox) =>
        Object.assign(new ChangingContext<'action'>(invocation, outbox), actionMembers(invocation, input, effects)),
      handler,
    )
    run.request = invocation.request
    if (!effects.redirect) await run.deliverEvents()
  } finally {
    // Even a handler that failed may have changed what its window shows.
    await dropCached(before.pageRecord, run.called)
  }
  const { request } = run
  try {
    const path = request.exchange.pageUrl.replace(/^\w+:\/\/[^/]*/, '')
    assertLength(request.page.windows, request.state, path, request.runtime.limits.urlLength)
  } catch (error) {
    invocation.report(error)
    throw new HttpError(414, (error as Error).message)
  }
  leaveInvalidForm(request, window, effects.invalidForm)
  return {
    state: request.state,
    user: request.user,
    called: run.called,
    redirect: effects.redirect && withWayBack(request, effects.redirect),
    hasNewUser: !!effects.hasNewUser,
    cookies: effects.cookies,
  }
}
