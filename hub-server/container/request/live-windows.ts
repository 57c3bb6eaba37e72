import { assert } from '../../../hub-protocol/checks.js'
import type { WindowLive } from '../../../hub-protocol/live.js'
import { oncePer } from '../../support/collections.js'
import type { Portlet } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import type { Listener } from '../live/proofs.js'
import { toRealm, toTopic } from '../live/topics.js'
import type { Caller, PortalRequest } from './portal-request.js'
import type { Reads } from './reads.js'

export const isLive = ({ definition }: Portlet): boolean => !!(definition.refreshOn || definition.refreshEvery)

export const listenerOf = ({ records, user }: Caller): Listener => ({ realm: toRealm(records.scope), user })

const fixedTopicsOf = oncePer(({ definition: { refreshOn = [] } }: Portlet) =>
  typeof refreshOn === 'function' ? undefined : [...new Set(refreshOn.map(toTopic))],
)

/** What the `refreshOn` functions have given in one request. */
const givenTopicsOf = oncePer((_: Reads) => new Map<PortletWindow, string[]>())

export function noteTopics(request: PortalRequest, window: PortletWindow, names: unknown): void {
  const { liveTopics } = request.runtime.limits
  assert(Array.isArray(names), '"refreshOn" must give an array of topics')
  assert(
    names.length <= liveTopics,
    `"refreshOn" gave ${names.length} topics, and the limit is ${liveTopics} (limits.liveTopics)`,
  )
  givenTopicsOf(request.reads).set(window, [...new Set(names.map(toTopic))])
}

/** Gives nothing for a function that hasn't run in this request. */
export const topicsOf = (request: PortalRequest, window: PortletWindow): string[] | undefined =>
  fixedTopicsOf(window.portlet) ?? givenTopicsOf(request.reads).get(window)

/** Comes before these windows' heads run. */
export async function startListening({ runtime: { broadcasts }, exchange }: PortalRequest): Promise<void> {
  await broadcasts.start()
  exchange.liveAt ??= broadcasts.version
}

export function describeLive(request: PortalRequest, window: PortletWindow): WindowLive {
  const { refreshOn, refreshEvery } = window.portlet.definition
  const topics = topicsOf(request, window) ?? []
  return {
    topics,
    proof: request.runtime.broadcasts.prove(listenerOf(request), topics),
    at: request.exchange.liveAt,
    every: refreshEvery,
    varies: typeof refreshOn === 'function' || undefined,
  }
}

/** Sends a handler's broadcasts. What the request renders afterwards includes them. */
export async function announce(caller: Caller, topics: readonly string[]): Promise<void> {
  const { broadcasts } = caller.runtime
  await broadcasts.sendInTime(toRealm(caller.records.scope), topics)
  caller.exchange.liveAt = broadcasts.version
}
