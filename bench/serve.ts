// One side of a benchmark, in a process of its own.
import { serve } from '@hono/node-server'
import { openDatabase } from './databases.js'
import { liveBareApp, livePortalApp } from './live-apps.js'
import { bareApp, portalApp, userOf } from './work.js'

const OTHER_SESSIONS = 3000

const [name, address, samples = ''] = process.argv.slice(2)
const database = address ? openDatabase(address) : undefined

// A database plans its statements for the rows that it has, and no portal in use has only those of these few users.
for (let other = 0; database && name === 'portal' && other < OTHER_SESSIONS; other++)
  await database.store.write(JSON.stringify(['session', `other${other}`]), new Map([['user', `"other${other}"`]]), {
    expires: Date.now() + 3_600_000,
  })

const APPS = {
  portal: () => portalApp(database && { store: database.store, user: userOf }),
  bare: async () => bareApp(JSON.parse(samples), await database?.createTrips()),
  livePortal: livePortalApp,
  liveBare: liveBareApp,
}
const app = await APPS[name as keyof typeof APPS]()
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send?.(port))
process.on('disconnect', () => process.exit())
