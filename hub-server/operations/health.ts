import { referenceOf } from '../container/deployment/catalogue.js'
import type { Deployer } from '../container/deployment/deployer.js'
import type { Runtime } from '../container/deployment/runtime.js'
import type { Health } from '../definitions/portal.js'
import { within } from '../support/awaitable.js'

/** Shorter than a load balancer's patience. */
const PATIENCE_MS = 2000

function answers(ask: () => unknown): Promise<boolean> {
  const answer = (async () => ask())().then(
    () => true,
    () => false,
  )
  return within(PATIENCE_MS, answer, () => false)
}

export async function checkHealth(runtime: Runtime, deployer: Deployer): Promise<Health> {
  const [store, broker] = await Promise.all([
    answers(() => runtime.store.read(['["health"]'])),
    answers(() => runtime.options.broker?.channel.readClock()),
  ])
  const unavailablePortlets = deployer.unavailable.map(referenceOf)
  return { ok: store && broker && !deployer.isClosed, store, broker, unavailablePortlets }
}
