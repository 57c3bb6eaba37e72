import { check, isRecord, toText } from '../../../hub-protocol/checks.js'
import { checkLength } from '../../../hub-protocol/page-url.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import type { ActionContext } from '../../definitions/contexts.js'
import { toCookie } from '../../support/cookies.js'
import { quote, Refusal } from '../../support/http-error.js'
import { ACTION_NAMES } from '../context/urls.js'
import { findHandler } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { bindForm, leaveRefused, type Refused, toRefused } from '../forms/binding.js'
import { dropCached } from '../records/cache-generation.js'
import { type Input, viewFiles, viewParameters } from '../request/input.js'
import { Invocation } from '../request/invocation.js'
import type { Visit } from '../request/portal-request.js'
import { addressOf, type Redirect, toRedirectUrl, withWayBack } from '../request/redirects.js'
import { ChangeRun, ChangingContext } from './events.js'

export interface ActionResult {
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
  refused?: Refused
  hasNewUser?: boolean
  cookies: string[]
}

type OwnMembers = Omit<ActionContext, keyof ChangingContext<'action'>>

function actionMembers(invocation: Invocation, input: Input, effects: Effects): OwnMembers {
  const { visit } = invocation
  const { host } = visit
  const redirect: ActionContext['redirect'] = (url, returnParameter) => {
    invocation.checkRunning('A redirect')
    if (returnParameter !== undefined) toText(returnParameter, 'The name of the return parameter')
    effects.redirect = { url: toRedirectUrl(url), returnParameter }
  }
  // A field that `bind` was told to keep secret stays so when the portlet refuses the form afterwards.
  const secrets: string[] = []
  return {
    parameters: viewParameters(input),
    files: viewFiles(input),
    redirect,
    setCookie(name, value, options) {
      invocation.checkRunning('A cookie')
      effects.cookies.push(toCookie(name, value, options))
    },
    async bind(schema, { omit = [] } = {}) {
      secrets.push(...omit)
      const binding = await bindForm(schema, input)
      if (!binding.ok) effects.refused = toRefused(binding.errors, input, secrets)
      return binding as never
    },
    refuseForm(errors, { omit = [] } = {}) {
      check(isRecord(errors), 'refuseForm takes messages by field name, such as { email: "Already taken" }')
      secrets.push(...omit)
      const byName = new Map(Object.entries(effects.refused?.errors ?? {}))
      for (const [name, messages] of Object.entries(errors)) {
        const texts = [messages].flat().map((message) => toText(message, `The error of field "${name}"`))
        byName.set(name, [...(byName.get(name) ?? []), ...texts])
      }
      effects.refused = toRefused(Object.fromEntries(byName), input, secrets)
    },
    async login(name, password) {
      invocation.checkRunning('A login')
      const user = await host.login(name, password)
      if (!user) return false
      visit.user = user
      visit.session.changeUser(user.id)
      effects.hasNewUser = true
      return true
    },
    async logout() {
      invocation.checkRunning('A logout')
      await host.logout()
      visit.user = undefined
      visit.session.invalidate()
      visit.session.changeUser(undefined)
      effects.hasNewUser = true
    },
    async authenticate() {
      if (!visit.user) redirect(await host.loginUrl(host.absolute(addressOf(visit))))
      return !!visit.user
    },
  }
}

function chooseAction(window: PortletWindow, { parameters }: Input): (c: ActionContext) => unknown {
  const name = getOwn(parameters, ACTION_NAMES[0])?.[0] ?? getOwn(parameters, ACTION_NAMES[1])?.[0] ?? undefined
  const handler = findHandler(window.portlet.definition.action, name)
  if (handler) return handler
  const missing = name === undefined ? `without a name (the parameter ${ACTION_NAMES[0]})` : quote(name)
  throw new Refusal(404, `Window "${window.id}" has no action ${missing}`)
}

/** Runs one action and its events, and leaves the new state in the visit. If it throws, drop the visit. */
export async function runAction(visit: Visit, window: PortletWindow, input: Input): Promise<ActionResult> {
  const handler = chooseAction(window, input)
  const run = new ChangeRun(visit)
  const invocation = new Invocation(visit, window, 'action')
  const effects: Effects = { cookies: [] }
  try {
    await run.apply<ActionContext>(
      invocation,
      (outbox) =>
        Object.assign(new ChangingContext<'action'>(invocation, outbox), actionMembers(invocation, input, effects)),
      handler,
    )
    if (!effects.redirect) await run.deliverEvents()
  } finally {
    // Even a handler that failed may have changed what its window shows.
    await dropCached(visit.pageRecord, run.called)
  }
  try {
    const path = visit.host.pageUrl.replace(/^\w+:\/\/[^/]*/, '')
    checkLength(visit.view.windows, visit.state, path, visit.runtime.limits.urlLength)
  } catch (error) {
    invocation.report(error)
    throw new Refusal(414, (error as Error).message)
  }
  leaveRefused(visit, window, effects.refused)
  return {
    called: run.called,
    redirect: effects.redirect && withWayBack(visit, effects.redirect),
    hasNewUser: !!effects.hasNewUser,
    cookies: effects.cookies,
  }
}
