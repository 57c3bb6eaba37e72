// One side of the HTTP benchmark, in a process of its own.
import { serve } from '@hono/node-server'
import { bareApp, portalApp } from './work.js'

const app = process.argv[2] === 'portal' ? portalApp() : bareApp()
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port))
process.on('disconnect', () => process.exit())
