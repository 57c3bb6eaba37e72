import { assertLength } from '../../../hub-protocol/page-url.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import { ACTION_NAMES } from '../../../hub-protocol/request.js'
import type { ActionContext } from '../../definitions/contexts.js'
import type { Entries } from '../../support/atomic-store.js'
import { withCookies } from '../../support/cookies.js'
import { HttpError, quote } from '../../support/http-error.js'
import { findHandler } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { fitInto } from '../forms/waiting-form.js'
import type { Input } from '../request/input.js'
import { Invocation } from '../request/invocation.js'
import { findWayBack, stepsOf, toUrl } from '../request/page-address.js'
import type { AdmittedRequest, PortalRequest } from '../request/portal-request.js'
import { EVERYTHING, isSharedName, READS } from '../request/reads.js'
import { withWayBack } from '../request/redirects.js'
import { ActionEffects } from './action-effects.js'
import { ActionCycle } from './events.js'
import { type Outcome, stateChangesOf } from './outcome.js'

export type ActionHandler = (c: ActionContext) => unknown

export function chooseAction(window: PortletWindow, { parameters }: Input): ActionHandler {
  const name = getOwn(parameters, ACTION_NAMES[0])?.[0] ?? getOwn(parameters, ACTION_NAMES[1])?.[0] ?? undefined
  const handler = findHandler(window.portlet.definition.action, name)
  if (handler) return handler
  const missing = name === undefined ? `without a name (the parameter ${ACTION_NAMES[0]})` : quote(name)
  throw new HttpError(404, `Window "${window.id}" has no action ${missing}`)
}

const pathOf = ({ exchange }: AdmittedRequest): string => exchange.pageUrl.replace(/^\w+:\/\/[^/]*/, '')

/** The request as the browser's next one will be. */
export const withActionCookies = <R extends AdmittedRequest>(request: R, cookies: readonly string[]): R =>
  cookies.length ? { ...request, raw: withCookies(request.raw, cookies, pathOf(request)) } : request

/** One run of an action and its events. It leaves the session with changes that are yet to be saved. */
export class ActionRun {
  readonly effects: ActionEffects
  readonly #before: PortalRequest
  readonly #entriesBefore: Entries
  readonly #epochBefore: number
  readonly #cycle: ActionCycle
  readonly #invocation: Invocation

  constructor(request: PortalRequest, window: PortletWindow, input: Input, getActionId: () => string) {
    this.#before = request
    this.#entriesBefore = new Map(request.session.entries)
    this.#epochBefore = request.session.epoch
    this.#cycle = new ActionCycle(request, getActionId)
    this.#invocation = new Invocation(this.#cycle.request, window, 'action')
    this.effects = new ActionEffects(this.#invocation, input)
  }

  /** The windows whose handlers were called. Even one that failed may have changed what its window shows. */
  get called(): ReadonlySet<PortletWindow> {
    return this.#cycle.called
  }

  /** What the handlers that succeeded have broadcast. */
  get topics(): string[] {
    return [...this.#cycle.topics]
  }

  /** The request with the user and the state that the action has left. */
  get request(): PortalRequest {
    return this.#cycle.request
  }

  /** Throws an `HttpError` if the action fails. */
  async run(handler: ActionHandler): Promise<Omit<Outcome, 'sender'>> {
    const { effects } = this
    const cycle = this.#cycle
    await cycle.apply(this.#invocation, effects.members(), handler, () => effects.whenSettled())
    cycle.request = withActionCookies(this.#invocation.request, effects.cookies)
    if (!effects.redirect) await cycle.deliverEvents()
    this.#assertLength()

    const { request } = cycle
    const { invalidForm, redirect, cookies } = effects
    return {
      stateChanges: stateChangesOf(this.#before.state, request.state),
      called: [...cycle.called].map(({ id }) => id),
      changed: [...this.#changedNames(), ...(request.raw === this.#before.raw ? [] : [READS.request])],
      cookies: [...cookies],
      redirect: redirect ? withWayBack(request, redirect) : this.#wayBackFromLogin(),
      messages: cycle.messages.length ? cycle.messages : undefined,
      newUser: effects.hasNewUser ? { id: request.user?.id } : undefined,
      invalidForm: invalidForm && fitInto(request.runtime.limits.storedBytes, invalidForm),
    }
  }

  #wayBackFromLogin(): string | undefined {
    const { request } = this.#cycle
    const isDone = this.effects.hasNewUser && request.user && request.page.id === request.runtime.options.authenticate
    const address = isDone && findWayBack(request, stepsOf(request.state))
    if (address) return toUrl(request, address, false)
  }

  #assertLength(): void {
    const { request } = this.#cycle
    try {
      assertLength(request.page.windows, request.state, pathOf(request), request.runtime.limits.urlLength)
    } catch (error) {
      this.#invocation.report(error)
      throw new HttpError(414, (error as Error).message)
    }
  }

  #changedNames(): string[] {
    const before = this.#entriesBefore
    const { entries, epoch } = this.#before.session
    if (epoch !== this.#epochBefore && before.size) return [EVERYTHING]
    const names = new Set([...before.keys(), ...entries.keys()])
    return [...names].filter((name) => isSharedName(name) && before.get(name) !== entries.get(name))
  }
}
