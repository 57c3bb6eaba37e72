// What dist/server.js runs.
import type { Server } from 'node:http'
import { setTimeout as delay } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { createAdaptorServer } from '@hono/node-server'
import { CommandError } from '../support/errors.js'
import { listFiles } from '../support/files.js'
import { listen } from './address.js'
import { type AppModule, assertApp, closeApp } from './app-module.js'
import { type Fetch, filePathOf, isPublic, serveFolder } from './static-files.js'

/** Browsers hold spare connections open. The last responses get this long to leave. */
const LAST_BYTES_MS = 1000
/** Longer than a proxy's, which would otherwise send a request into a connection that is closing. */
const KEEP_ALIVE_MS = 76_000

async function run(module: Partial<AppModule>, folder: string): Promise<void> {
  assertApp(module)
  const paths = new Set(listFiles(folder).filter(isPublic))
  const serveFile = serveFolder(folder, (path) =>
    path.startsWith('/_assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
  )
  const fetch: Fetch = (request, env) =>
    (paths.has(filePathOf(request, env)) ? serveFile : module.default.fetch)(request, env)
  const server = createAdaptorServer({ fetch, websocket: module.websocket }) as Server
  server.keepAliveTimeout = KEEP_ALIVE_MS
  // The listeners stay, since under npm one Ctrl+C can arrive twice.
  const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))
  console.log(`Listening at ${await listen(server)}`)
  await stopped
  const closed = new Promise((resolve) => server.close(resolve))
  await closeApp(module)
  server.closeIdleConnections()
  await Promise.race([closed, delay(LAST_BYTES_MS)])
}

export function start(module: Partial<AppModule>, publicFolder: URL): void {
  run(module, fileURLToPath(publicFolder)).then(
    () => process.exit(),
    (error) => {
      console.error(error instanceof CommandError ? error.message : error)
      process.exit(1)
    },
  )
}
