import { type Handler, Hono } from 'hono'
import { isString } from '../hub-protocol/checks.js'
import { Deployer, withMistakesThrown } from './container/deployment/deployer.js'
import { adminRoleOf } from './container/deployment/resolve-page.js'
import { createRuntime, type Runtime } from './container/deployment/runtime.js'
import { ALL, toRealm, toTopic } from './container/live/topics.js'
import { parseOptions } from './definitions/checks/options.js'
import type { Portal, PortalOptions } from './definitions/portal.js'
import { createPageAdmin } from './editing/page-admin.js'
import { pageEditor } from './editing/page-editor.js'
import { Endpoint } from './endpoint/app.js'
import { type MountedPortal, PROBE } from './endpoint/http/probe.js'
import { eraseUser } from './operations/erase-user.js'
import { checkHealth } from './operations/health.js'
import { memoryStore } from './stores/memory/index.js'

function toPortal(runtime: Runtime, deployer: Deployer): Portal {
  const endpoint = new Endpoint(runtime, deployer)
  const handler: Handler = (c, next) => endpoint.handle(c, next)
  const portal: Portal = {
    app: new Hono().all('*', handler),
    notFound: (c) => endpoint.notFound(c),
    async broadcast(topic, options) {
      const scope = options?.scope ?? runtime.options.scope ?? ''
      await runtime.broadcasts.send(isString(scope) ? toRealm(scope) : ALL, [toTopic(topic)])
    },
    health: () => checkHealth(runtime, deployer),
    eraseUser: (id, options) => eraseUser(runtime, deployer.site, id, options?.scope),
    deploy: (deployment) => deployer.deploy(deployment),
    undeploy: (names) => deployer.undeploy(names),
    close: () => deployer.close(),
  }
  Object.assign(handler, {
    [PROBE]: { portal, runtime, getSite: () => deployer.site } satisfies MountedPortal,
  })
  return portal
}

/**
 * Makes a portal. It checks all definitions first, and throws one `DefinitionError` that names each mistake.
 *
 * @example
 * const portal = createPortal({ pages: [{ path: '/shop', title: 'Shop', windows: { catalog, cart } }] })
 * export default new Hono().route('/portal', portal.app)
 */
export function createPortal(options: PortalOptions): Portal {
  return withMistakesThrown((report) => {
    // The settings last as long as the portal, so they must not hold on to what a deployment may replace.
    const { pages, portlets, applications, windows, ...settings } = parseOptions(options, report)
    const runtime = createRuntime({ ...settings, pages: [] }, (onEvict) => memoryStore(undefined, onEvict), pageEditor)
    const shipped = settings.storedPages ? [createPageAdmin(settings.storedPages, adminRoleOf(runtime))] : []
    return toPortal(
      runtime,
      new Deployer(runtime, { pages, portlets: [...(portlets ?? []), ...shipped], applications, windows }, report),
    )
  })
}
