// How the testing kit and the development server get into a portal that someone else has made and mounted.
import type { Context } from 'hono'
import type { Runtime } from '../../container/deployment/runtime.js'
import type { Site } from '../../container/deployment/site.js'
import type { Portal } from '../../definitions/portal.js'
import type { Filter } from '../../definitions/portlet.js'
import type { User } from '../../definitions/values.js'

/** On the handler of the portal's route, it leads to a `MountedPortal`. In a request's `env`, it holds a `Probe`. */
export const PROBE: unique symbol = Symbol.for('portlet-hub.probe')

export interface MountedPortal {
  portal: Portal
  runtime: Runtime
  getSite(): Site
}

/** Only code can put one into `env`: nothing that a client sends ends up under a symbol. */
export interface Probe {
  filter: Filter
  /** Goes before the portal's own `user` function. */
  user: User | undefined
  /** Sees each request that reaches the portal. */
  watch(c: Context): void
}

export const probeOf = (c: Context): Probe | undefined => c.env?.[PROBE]

/** Hono wraps the handlers of an app that has its own `onError`. */
type RouteHandler = object & { [PROBE]?: MountedPortal; __COMPOSED_HANDLER?: RouteHandler }

export const portalOf = (handler: RouteHandler | undefined): MountedPortal | undefined =>
  handler && (handler[PROBE] ?? portalOf(handler.__COMPOSED_HANDLER))
