import type { Awaitable } from '../../definitions/values.js'
import { andThen } from '../../support/awaitable.js'
import { oncePer } from '../../support/collections.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { Invocation } from '../request/invocation.js'
import type { Reads } from '../request/reads.js'
import { Context } from './context.js'

type Loaded = NonNullable<Invocation['loaded']>

/** The rendering after an action has its own `Reads`, and so loads anew. */
const loadsOf = oncePer((_: Reads) => new Map<PortletWindow, Awaitable<Loaded>>())

/** It has an invocation of its own, so that each handler that reads the record also counts as using what `load` did. */
function load({ request, window, controller }: Invocation): Awaitable<Loaded> {
  const invocation = new Invocation(request, window, 'render')
  controller.signal.addEventListener('abort', () => invocation.controller.abort(controller.signal.reason))
  const record = window.portlet.definition.load?.(new Context(invocation))
  return andThen(record, (value) => ({ record: value, uses: invocation.uses }))
}

/** An action or an event may follow another that has changed the record, so only the phases that read share a load. */
function loadOnce(invocation: Invocation): Awaitable<Loaded> {
  const { request, window, phase } = invocation
  if (phase === 'action' || phase === 'event') return load(invocation)
  const loads = loadsOf(request.reads)
  if (!loads.has(window)) loads.set(window, load(invocation))
  return loads.get(window) as Awaitable<Loaded>
}

/** Makes the portlet's `load` run before the handler, inside the filters and the time limit. */
export function withRecord(invocation: Invocation, handler: () => unknown): () => unknown {
  if (!invocation.window.portlet.definition.load) return handler
  return () =>
    andThen(loadOnce(invocation), (loaded) => {
      invocation.assertRunning('The record')
      invocation.loaded = loaded
      return handler()
    })
}
