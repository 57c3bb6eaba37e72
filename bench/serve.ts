// One side of the HTTP benchmark, in a process of its own.
import { serve } from '@hono/node-server'
import { liveBareApp, livePortalApp } from './live-apps.js'
import { bareApp, framedApp, portalApp } from './work.js'

const APPS = { portal: portalApp, bare: bareApp, framed: framedApp, livePortal: livePortalApp, liveBare: liveBareApp }
const app = await APPS[process.argv[2] as keyof typeof APPS]()
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port))
process.on('disconnect', () => process.exit())
