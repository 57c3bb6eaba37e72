import type { createAdaptorServer } from '@hono/node-server'
import type { Hono } from 'hono'
import { type MountedPortal, portalOf } from '../../hub-server/endpoint/http/probe.js'
import { CommandError } from '../support/errors.js'

/** What a project's entry exports. */
export interface AppModule {
  default: Hono
  websocket?: Parameters<typeof createAdaptorServer>[0]['websocket']
  /** Runs at the end, when the portals have closed. */
  close?(): unknown
}

export function assertApp(module: Partial<AppModule>): asserts module is AppModule {
  if (typeof module.default?.fetch !== 'function' || !module.default.routes)
    throw new CommandError('The entry must export your Hono app, as in: export default portal.app')
}

export const portalsOf = ({ default: app }: AppModule): MountedPortal[] => [
  ...new Set(app.routes.flatMap(({ handler }) => portalOf(handler) ?? [])),
]

/** Lets running requests finish. */
export async function closeApp(module: AppModule): Promise<void> {
  await Promise.all(portalsOf(module).map(({ portal }) => portal.close()))
  await module.close?.()
}
