import { isRecord } from '../../hub-protocol/checks.js'
import { createPortal } from '../create-portal.js'
import type { PortalOptions } from '../definitions/portal.js'
import type { PortletDefinition } from '../definitions/portlet.js'
import { type MountedPortal, portalOf } from '../endpoint/http/probe.js'

/** A Hono app, whatever its `Env` and its routes. */
export interface TestApp {
  readonly routes: readonly { path: string; handler: object }[]
  fetch(request: Request, env?: object): Response | Promise<Response>
}

/** One portlet, which gets a page at `/` and its name as window id, a whole portal's options, or an app that mounts a portal. */
export type TestSubject = PortletDefinition | PortalOptions | TestApp

export interface MountedSubject extends MountedPortal {
  app: TestApp
  /** True if the kit has made the portal. */
  isOwn: boolean
  defaultPath(): string
}

const toWindowId = (name: string): string => name.replace(/[^$\p{ID_Continue}]/gu, '_').replace(/^\d/, '_$&')

function toApp(subject: PortletDefinition | PortalOptions): TestApp {
  const options: PortalOptions =
    'name' in subject ? { pages: [{ path: '/', windows: { [toWindowId(String(subject.name))]: subject } }] } : subject
  // A test wants the whole page, with each window in its place, and finds the errors in a list.
  return createPortal({
    ...options,
    onError: options.onError ?? (() => {}),
    limits: { slowWindowMs: Infinity, ...options.limits },
  }).app
}

export function mountSubject(subject: TestSubject): MountedSubject {
  if (!isRecord(subject as unknown) || 'deploy' in subject) {
    throw new TypeError('Pass a portlet, the options that you give to createPortal, or a Hono app such as portal.app')
  }
  const app = 'routes' in subject ? subject : toApp(subject)
  const route = app.routes.find(({ handler }) => portalOf(handler))
  const mounted = portalOf(route?.handler)
  if (!route || !mounted) throw new TypeError('This app has no portal: mount one with app.route(path, portal.app)')
  const defaultPath = (): string => {
    const path = (route.path.replace(/\/?\*$/, '') + (mounted.getSite().contents.pages[0]?.path ?? '/')).replace(
      /(?<=.)\/$/,
      '',
    )
    if (path.includes('/:')) throw new Error(`The page "${path}" has parameters: give the "path" to open`)
    return path
  }
  return { ...mounted, app, isOwn: app !== subject, defaultPath }
}
