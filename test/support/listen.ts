import type { Server } from 'node:http'
import { type AddressInfo, createServer } from 'node:net'
import { serve } from '@hono/node-server'

export interface Listening {
  origin: string
  port: number
  server: Server
  close(): Promise<void>
}

/** Serves an app on a free loopback port. */
export function listen(app: Pick<Parameters<typeof serve>[0], 'fetch' | 'websocket'>): Promise<Listening> {
  return new Promise((resolve) => {
    const server = serve(
      { fetch: app.fetch, websocket: app.websocket, hostname: '127.0.0.1', port: 0 },
      ({ port }: AddressInfo) =>
        resolve({
          origin: `http://127.0.0.1:${port}`,
          port,
          server,
          close: () =>
            new Promise((closed) => {
              server.close(() => closed())
              server.closeAllConnections()
            }),
        }),
    ) as Server
  })
}

export function freePort(): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer().once('error', reject)
    probe.listen(0, '127.0.0.1', () => {
      const { port } = probe.address() as AddressInfo
      probe.close(() => resolve(port))
    })
  })
}
