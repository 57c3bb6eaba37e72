import type { Server } from 'node:http'
import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { languageDetector } from 'hono/language'
import { WebSocketServer } from 'ws'
import { database } from './data/database.js'
import { LANGUAGES } from './data/language.js'
import { appShell } from './host/app-shell.js'
import { assets } from './host/assets.js'
import { startHotDeploy } from './host/hot-deploy.js'
import { securityHeaders } from './host/security.js'
import { HOT_DEPLOY, PORT } from './host/settings.js'
import { portal } from './portal.js'

const app = new Hono()
  .use(securityHeaders)
  .use(languageDetector({ supportedLanguages: [...LANGUAGES], order: ['cookie', 'header'], caches: false }))
  .get('/', (c) => c.redirect('/shop'))
  .route('/assets', assets)
  .route('/app', appShell)
  .route('/', portal.app)
  .notFound(portal.notFound)

const stopHotDeploy = HOT_DEPLOY ? startHotDeploy(portal, app) : undefined

const websocket = { server: new WebSocketServer({ noServer: true }) }
const server = serve({ fetch: app.fetch, websocket, hostname: '127.0.0.1', port: PORT }, ({ port }) => {
  console.log(`Greenhouse is at http://127.0.0.1:${port}/ and keeps its data in ${database.name}`)
}) as Server

// The listeners stay, since under npx one Ctrl+C can arrive twice.
await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))

stopHotDeploy?.()
const closed = new Promise((resolve) => server.close(resolve))
await portal.close()
// Browsers hold spare connections open. The last responses get a moment to leave first.
setTimeout(() => server.closeAllConnections(), 500).unref()
await closed
await database.close()
