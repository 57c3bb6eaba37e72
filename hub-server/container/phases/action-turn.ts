import type { SubmitKey } from '../../../hub-protocol/submit-key.js'
import { digestOf } from '../../support/digest.js'
import { HttpError } from '../../support/http-error.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { Leases } from '../records/leases.js'
import { Receipt, unsure, wouldRemember } from '../records/receipt.js'
import { StoreError } from '../records/records.js'
import { ClientWatch } from '../request/client-watch.js'
import type { Exchange } from '../request/exchange.js'
import { type AdmittedRequest, type Caller, openRequest, type PortalRequest } from '../request/portal-request.js'
import { type Outcome, parseOwnOutcome } from './outcome.js'

/** What makes several requests one submit: the hub's key, or else the digest of a plain form that has an owner. */
export interface SubmitIdentity {
  key?: SubmitKey
  formDigest?: string
}

export const keyedReceipt = ({ records }: Caller, pageId: string, windowId: string, { key }: SubmitKey): Receipt =>
  new Receipt(records, JSON.stringify([key, pageId, windowId]), 'keyed')

/** Waits for the run that a request repeats, for as long as that run could itself wait and work. */
export async function awaitOutcome(
  caller: Caller,
  receipt: Receipt,
  client: ClientWatch,
  holder = '',
): Promise<Outcome | undefined> {
  const { turnMs, operationMs } = caller.runtime.limits
  const deadline = performance.now() + turnMs + operationMs
  const text = await receipt.outcome(holder, () => !client.hasLeft && performance.now() < deadline)
  return text === undefined ? undefined : parseOwnOutcome(caller, text)
}

/** A retry that finds no receipt may run only if its first try would have left one. */
export function assertNeverRan({ records }: Caller, key: SubmitKey | undefined): void {
  if (key?.age === undefined || wouldRemember(records, key.receipts, key.age)) return
  throw unsure('this server may not have the receipt of its first try')
}

function turnIdOf({ records }: Caller, userId: string | undefined, sessionId: string | undefined): string | undefined {
  if (userId !== undefined) return records.id('turn', 'user', userId)
  if (sessionId) return records.id('turn', 'session', sessionId)
}

/** All that comes before an action runs: the claim to its submit, the wait for its owner's turn, and the read. */
export class ActionTurn<E extends Exchange> {
  readonly leases: Leases
  readonly receipt: Receipt | undefined
  /** A client that has left may ask again for the outcome of a submit, so its action goes on. */
  readonly client: ClientWatch
  readonly #request: AdmittedRequest<E>
  readonly #key: SubmitKey | undefined
  readonly #isConcurrent: boolean
  readonly #browserId: string | undefined
  readonly #turnId: string | undefined

  constructor(request: AdmittedRequest<E>, window: PortletWindow, { key, formDigest }: SubmitIdentity) {
    const { records, user, exchange, page, raw } = request
    this.#request = request
    this.#key = key
    this.#isConcurrent = !!window.portlet.definition.concurrent
    // A store outside this process mustn't learn the browser's secret.
    this.#browserId = records.storage.ownsStore ? key?.browser : key?.browser && digestOf('browser', key.browser)
    this.#turnId = this.#isConcurrent ? undefined : turnIdOf(request, user?.id, exchange.sessionId ?? this.#browserId)
    if (key) this.receipt = keyedReceipt(request, page.id, window.id, key)
    else if (formDigest) this.receipt = new Receipt(records, formDigest, 'plain')
    this.client = new ClientWatch(this.receipt ? undefined : raw)
    this.leases = new Leases(records, () => this.client.leave())
  }

  /** Resolves to the outcome of an earlier run, or to nothing when this request is the one to run the action. */
  async claim(): Promise<Outcome | undefined> {
    const { receipt, leases } = this
    const turnId = this.#turnId
    while (receipt) {
      const holder = await receipt.claim(leases, turnId && leases.queueFor(turnId) ? turnId : undefined)
      if (holder === true) return void assertNeverRan(this.#request, this.#key)
      await this.giveUp()
      const outcome = await awaitOutcome(this.#request, receipt, this.#request.client, holder).catch((error) => {
        // Without a key, trying again would be a second run.
        throw error instanceof StoreError && !this.#key ? unsure('its database is unavailable') : error
      })
      if (outcome) return outcome
    }
  }

  /** Waits for the turn, and only then reads, so that the action sees every commit before it. */
  async read(): Promise<PortalRequest<E>> {
    const deadline = performance.now() + this.#request.runtime.limits.turnMs
    for (let turnId = this.#turnId; ; ) {
      if (turnId && !(await this.leases.waitForTurn(turnId, deadline))) throw this.#tooLong()
      const request = await openRequest(this.#request, { isAction: true, browserId: this.#browserId })
      const { session } = request
      if (session.isOvertaken)
        throw new HttpError(409, "This action didn't run, because a login overtook it. Try again.", {
          reason: 'otherUser',
        })
      // The action before this one may have moved the session, which then has another turn.
      const needed = this.#isConcurrent ? undefined : turnIdOf(request, session.owner, session.id)
      if (!needed || needed === turnId) return request
      turnId = needed
    }
  }

  /** Leaves no trace of an action that hasn't run, so that its submit may still run. */
  giveUp(): Promise<void> {
    return this.leases.release(this.receipt ? [this.receipt.idFor(this.leases.holder)] : [])
  }

  #tooLong(): HttpError {
    const { runtime, records } = this.#request
    records.report(new Error(`An action didn't get its turn within ${runtime.limits.turnMs} ms (limits.turnMs)`))
    return new HttpError(
      503,
      "This action didn't run, because an earlier one of yours is still running. Try again shortly.",
      { reason: 'busy', headers: { 'retry-after': '5' } },
    )
  }
}
