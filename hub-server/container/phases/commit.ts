import type { InvalidForm } from '../../../hub-protocol/messages.js'
import type { PageState } from '../../../hub-protocol/page-state.js'
import { type Commit, joinCommits } from '../../support/atomic-store.js'
import { pause } from '../../support/awaitable.js'
import { digestOf } from '../../support/digest.js'
import { HttpError } from '../../support/http-error.js'
import { randomId } from '../../support/text.js'
import { leaveMessages } from '../context/flash.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { leaveForm } from '../forms/waiting-form.js'
import { toRealm } from '../live/topics.js'
import { newGenerations } from '../records/cache-generation.js'
import { logoutWatchOf, notingLogout } from '../records/logouts.js'
import { LapsedError, StoreError } from '../records/records.js'
import type { Exchange } from '../request/exchange.js'
import type { Input } from '../request/input.js'
import { announce } from '../request/live-windows.js'
import type { AdmittedRequest, PortalRequest } from '../request/portal-request.js'
import { type ActionHandler, ActionRun } from './action.js'
import { ActionTurn, type SubmitIdentity } from './action-turn.js'
import type { Outcome } from './outcome.js'

/** An action's work can't be done again, but its commit can. These outlast a database's restart. */
const RETRY_PAUSES_MS = [50, 500, 2000]
const MOST_RETRYING_MS = 5000

export interface ActionCall extends SubmitIdentity {
  window: PortletWindow
  handler: ActionHandler
  input: Input
  /** True if the answer will hold the window's markup or its caller takes the errors, unless the action leads elsewhere. */
  showsWindow: boolean
  /** True if the hub will get a reply, which can hold the messages. */
  getsReply: boolean
}

export interface Performed<E extends Exchange> {
  outcome: Outcome
  /** With the stored data as the commit left it. A request that only repeated a submit has read none. */
  request?: PortalRequest<E>
  /** The page state that it left, if this request ran it. */
  state?: PageState
  /** What the user typed, if the action failed. */
  typed?: InvalidForm
}

/**
 * The one owner of an action and its events: it takes the turn, reads, runs and commits. It throws only if the action
 * hasn't run in this request. From then on, a failure is an outcome.
 */
export async function performAction<E extends Exchange>(
  admitted: AdmittedRequest<E>,
  call: ActionCall,
): Promise<Performed<E>> {
  const turn = new ActionTurn(admitted, call.window, call)
  let request: PortalRequest<E>
  try {
    const earlier = await turn.claim()
    if (earlier) return { outcome: earlier }
    request = await turn.read()
  } catch (error) {
    const givingUp = turn.giveUp()
    // A store that has just failed may keep the answer waiting for a second time.
    if (!(error instanceof StoreError)) await givingUp
    throw error
  }
  return new ActionCommit(request, call, turn).run()
}

const UNCONFIRMED =
  'The action has run, but the portal could not confirm that its changes are saved. Check the result before sending it again.'
const INTERRUPTED =
  "The portal's database is unavailable, and the action may have run in part. Check the result before sending it again."

/** Nothing that it says or sends invites a second run. */
function toFailure(error: unknown, hasRun: boolean): NonNullable<Outcome['failure']> {
  const { status, code, message, headers, reason } =
    error instanceof HttpError ? error : new HttpError(500, 'The portal failed to run this action')
  if (error instanceof StoreError && !hasRun) return { status, code: 'unsure', message: INTERRUPTED, headers: {} }
  if (hasRun && !(error instanceof LapsedError))
    return { status: 500, code: 'unsure', message: UNCONFIRMED, headers: {} }
  return { status, code, message, headers, reason }
}

/** Runs an action whose turn has come, and makes its one commit. */
class ActionCommit<E extends Exchange> {
  readonly #request: PortalRequest<E>
  readonly #call: ActionCall
  readonly #turn: ActionTurn<E>
  readonly #run: ActionRun
  readonly #sender: Outcome['sender']
  #actionId: string | undefined

  constructor(request: PortalRequest<E>, call: ActionCall, turn: ActionTurn<E>) {
    const { user, session, records, exchange } = request
    this.#request = request
    this.#call = call
    this.#turn = turn
    this.#sender = user ? { userId: user.id } : { sessionId: session.id && exchange.sessionId }
    this.#run = new ActionRun({ ...request, client: turn.client }, call.window, call.input, () => {
      this.#actionId ??= digestOf('action', call.key?.key ?? randomId(), user?.id, records.scope)
      return this.#actionId
    })
  }

  async run(): Promise<Performed<E>> {
    const request = this.#request
    let result: Omit<Outcome, 'sender'> | undefined
    try {
      result = await this.#run.run(this.#call.handler)
      return {
        request,
        state: this.#run.request.state,
        outcome: await this.#commit(Object.assign(result, { sender: this.#sender })),
      }
    } catch (error) {
      if (error instanceof LapsedError || !(error instanceof HttpError)) request.records.report(error)
      return { request, outcome: await this.#commitFailure(toFailure(error, !!result)), typed: this.#run.effects.typed }
    } finally {
      // Even if the commit has failed, what the action wrote elsewhere is there.
      const { topics } = this.#run
      if (result && topics.length) await announce(request, topics)
    }
  }

  async #commit(outcome: Outcome): Promise<Outcome> {
    const { session, records, runtime, user } = this.#request
    const { window, showsWindow, getsReply } = this.#call
    const { invalidForm, redirect, newUser } = outcome
    outcome.carriesForm = showsWindow && !redirect && !newUser
    leaveForm(this.#request, window, outcome.carriesForm ? undefined : invalidForm)
    if (!getsReply || redirect || newUser) leaveMessages(this.#run.request, outcome.messages, redirect)
    const leaver = this.#run.effects.hasLoggedOut || (newUser && newUser.id !== user?.id) ? user : undefined

    await session.save((sessionCommit, cookie) => {
      outcome.sessionCookie = cookie
      const logout = leaver ? notingLogout(records, leaver.id) : {}
      return this.#tryHard(joinCommits(sessionCommit, logout, this.#closing(outcome)))
    })
    this.#turn.leases.end()
    if (leaver) runtime.broadcasts.noteLogout(toRealm(records.scope), leaver.id)
    if (leaver) await logoutWatchOf(runtime).lookNow(leaver.id)
    return outcome
  }

  /** Keeps nothing of the action but what it has stored, and still drops its cache entries and leaves its receipt. */
  async #commitFailure(failure: Outcome['failure']): Promise<Outcome> {
    const { session, records } = this.#request
    session.discard()
    const outcome: Outcome = {
      sender: this.#sender,
      sessionCookie: session.cookie,
      failure,
      stateChanges: [],
      called: [],
      changed: [],
      cookies: [],
    }
    try {
      await records.commit(this.#closing(outcome))
      this.#turn.leases.end()
    } catch (error) {
      // With no outcome on its receipt, a retry is told that the portal is unsure.
      const releasing = this.#turn.leases.release()
      if (error instanceof LapsedError) await releasing.then(() => records.commit(this.#dropCached())).catch(() => {})
    }
    return outcome
  }

  /** What every action's commit ends with. */
  #closing(outcome: Outcome): Commit {
    const { receipt, leases } = this.#turn
    return joinCommits(this.#dropCached(), receipt?.recording(leases, JSON.stringify(outcome)) ?? {}, leases.ending)
  }

  #dropCached(): Commit {
    const { pageRecord } = this.#request
    const changes = newGenerations(this.#run.called)
    pageRecord.noteSaved(changes)
    return changes.size ? { write: [{ id: pageRecord.id, changes }] } : {}
  }

  async #tryHard(commit: Commit): Promise<boolean> {
    const { receipt, leases } = this.#turn
    const deadline = performance.now() + MOST_RETRYING_MS
    for (let tries = 0; ; tries++) {
      try {
        return await this.#request.records.commit(commit)
      } catch (error) {
        // A try that seemed to fail may have been made, and would have ended the leases.
        if (error instanceof LapsedError && (await receipt?.isRecorded(leases))) return true
        const ms = RETRY_PAUSES_MS[tries]
        if (!(error instanceof StoreError) || ms === undefined || performance.now() > deadline) throw error
        await pause(ms)
      }
    }
  }
}
