import { createHash, randomUUID } from 'node:crypto'
import { statSync } from 'node:fs'
import type { IncomingMessage, Server } from 'node:http'
import type { Socket } from 'node:net'
import { join } from 'node:path'
import { devScript } from 'virtual:dev-script'
import { createAdaptorServer } from '@hono/node-server'
import { getMimeType } from 'hono/utils/mime'
import { WebSocketServer } from 'ws'
import {
  DEV_SCRIPT,
  DEV_SOCKET,
  type DevMessage,
  type DevState,
  describeProblem,
  type Problem,
} from '../../../hub-protocol/development.js'
import { escapeText } from '../../../hub-server/support/markup.js'
import { closeApp } from '../../serving/app-module.js'
import { type Fetch, filePathOf, isPublic, serveFolder } from '../../serving/static-files.js'
import type { Orders } from '../messages.js'
import { isNavigation, withDevScript } from './documents.js'
import { RunningApp } from './running-app.js'

const PUBLIC = join(process.cwd(), 'public')
/** A page that was being loaded when its render failed hears of that when it connects. */
const RECENT_MS = 2000

function isPublicFile(path: string): boolean {
  try {
    return isPublic(path) && statSync(join(PUBLIC, path)).isFile()
  } catch {
    return false
  }
}

/** Serves the app, the browser's files, and the socket through which open pages follow the server. */
export class DevServer implements Pick<Orders, 'show'> {
  readonly app = new RunningApp((message) => this.#send(message))
  readonly #sockets = new WebSocketServer({ noServer: true })
  /** A project may have no such folder. */
  readonly #servePublic: Fetch = (request, env) => serveFolder(PUBLIC, () => 'no-cache')(request, env)
  readonly #assets = new Map<string, string | Uint8Array>([[DEV_SCRIPT, devScript]])
  #state: DevState = { run: randomUUID(), windows: {}, files: {}, problems: [] }
  #failure: { message: DevMessage; at: number } | undefined
  #server: Server | undefined

  show(problems: Problem[], assets: Map<string, Uint8Array>, versions: Record<string, string>): void {
    const files = { ...versions }
    for (const [url, content] of assets) {
      this.#assets.set(url, content)
      files[url] = createHash('sha256').update(content).digest('hex').slice(0, 8)
    }
    this.#state = { ...this.#state, windows: { ...this.app.windowVersions }, files, problems }
    this.#failure = undefined
    this.#send({ state: this.#state })
  }

  serve(socket: Socket): void {
    this.#server ??= this.#createServer()
    this.#server.emit('connection', socket)
  }

  async close(): Promise<void> {
    if (this.app.module) await closeApp(this.app.module)
  }

  #send(message: DevMessage): void {
    if ('failure' in message) this.#failure = { message, at: Date.now() }
    for (const socket of this.#sockets.clients) socket.send(JSON.stringify(message))
  }

  #createServer(): Server {
    const server = createAdaptorServer({ fetch: this.#fetch, websocket: this.app.module?.websocket }) as Server
    const ownListeners = server.listeners('upgrade')
    return server
      .removeAllListeners('upgrade')
      .on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
        if (request.url === DEV_SOCKET) this.#accept(request, socket, head)
        else if (!ownListeners.length) socket.destroy()
        else for (const listener of ownListeners) listener.call(server, request, socket, head)
      })
  }

  /** No other site may read the project's errors and events. */
  #accept(request: IncomingMessage, socket: Socket, head: Buffer): void {
    if (request.headers.origin?.replace(/^\w+:\/\//, '') !== request.headers.host) socket.destroy()
    else
      this.#sockets.handleUpgrade(request, socket, head, (page) => {
        page.on('error', () => {}).send(JSON.stringify({ state: this.#state }))
        if (this.#failure && Date.now() - this.#failure.at < RECENT_MS) page.send(JSON.stringify(this.#failure.message))
      })
  }

  readonly #fetch: Fetch = async (request, env) => {
    const path = filePathOf(request, env)
    const asset = this.#assets.get(`/${path}`)
    if (asset)
      return new Response(asset as BodyInit, {
        headers: { 'content-type': getMimeType(path) ?? 'application/octet-stream', 'cache-control': 'no-store' },
      })
    if (path && isPublicFile(path)) return this.#servePublic(request, env)
    const state = this.#state
    // The script can't be added to a compressed document.
    if (isNavigation(request)) request.headers.delete('accept-encoding')
    const response = (await this.app.module?.default.fetch(request, env)) ?? this.#showProblems()
    return isNavigation(request) ? withDevScript(response, state) : response
  }

  /** For as long as no version has run. */
  #showProblems(): Response {
    const text = escapeText(this.#state.problems.map(describeProblem).join('\n\n'))
    return new Response(`<!doctype html><title>The app doesn't run</title><pre>${text}</pre>`, {
      status: 500,
      headers: { 'content-type': 'text/html; charset=utf-8' },
    })
  }
}
