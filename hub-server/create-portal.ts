import { checked, Deployer } from './container/deployer.js'
import { createRuntime } from './container/runtime.js'
import { checkOptions } from './definitions/check-options.js'
import type { Portal, PortalOptions } from './definitions/portal.js'
import { createApp } from './endpoint/app.js'
import { memoryStore } from './stores/memory.js'

/**
 * Makes a portal. It checks all definitions first, and throws one `DefinitionError` that names each mistake.
 *
 * @example
 * const portal = createPortal({ pages: [{ path: '/shop', title: 'Shop', windows: { catalog, cart } }] })
 * export default new Hono().route('/portal', portal.app)
 */
export function createPortal(options: PortalOptions): Portal {
  const { runtime, deployer } = checked((report) => {
    const usable = checkOptions(options, report)
    const runtime = createRuntime(usable, usable.store ?? memoryStore())
    return { runtime, deployer: new Deployer(runtime, usable, report) }
  })
  return {
    app: createApp(runtime, deployer),
    deploy: (deployment) => deployer.deploy(deployment),
    undeploy: (names) => deployer.undeploy(names),
    close: () => deployer.close(),
  }
}
