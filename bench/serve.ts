// One side of the HTTP benchmark, in a process of its own.
import { serve } from '@hono/node-server'
import { bareApp, framedApp, portalApp } from './work.js'

const APPS = { portal: portalApp, bare: bareApp, framed: framedApp }
const app = await APPS[process.argv[2] as keyof typeof APPS]()
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port))
process.on('disconnect', () => process.exit())
