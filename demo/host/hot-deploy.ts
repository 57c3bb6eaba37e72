import { watch } from 'node:fs'
import { upgradeWebSocket } from '@hono/node-server'
import type { Hono } from 'hono'
import type { WSContext } from 'hono/ws'
import type { Portal } from 'portlet-hub/server'
import { isPortletFile, loadPortlet, PORTLETS_FOLDER } from './portlet-files.js'

/** Editors save a file in several steps. */
const SETTLE_MS = 80

/** Deploys each portlet file that is saved, and tells the open pages its name. Returns the function that stops. */
export function startHotDeploy(portal: Portal, app: Hono): () => void {
  const sockets = new Set<WSContext>()
  app.get(
    '/hot-deploy',
    upgradeWebSocket(() => ({
      onOpen: (_event, socket) => sockets.add(socket),
      onClose: (_event, socket) => sockets.delete(socket),
    })),
  )

  async function deploy(file: string): Promise<void> {
    try {
      const portlet = await loadPortlet(file)
      await portal.deploy({ portlets: [portlet] })
      console.log(`Deployed ${file}`)
      for (const socket of sockets) socket.send(portlet.name)
    } catch (error) {
      console.error(`${file} was not deployed, and the old version goes on serving.\n${error}`)
    }
  }

  const timers = new Map<string, NodeJS.Timeout>()
  const watcher = watch(PORTLETS_FOLDER, (_change, file) => {
    if (!file || !isPortletFile(file)) return
    clearTimeout(timers.get(file))
    timers.set(file, setTimeout(deploy, SETTLE_MS, file))
  })

  return () => {
    watcher.close()
    for (const timer of timers.values()) clearTimeout(timer)
    for (const socket of sockets) socket.close()
  }
}
