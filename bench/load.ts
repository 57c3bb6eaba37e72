import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

const CONNECTIONS = 16
const ROUND_MS = 1000

export interface Server {
  port: number
  origin: string
  stop(): void
}

/** Sends one request after another until the deadline. Raw sockets keep the client cheaper than either server. */
function drive(port: number, request: string, deadline: number): Promise<number> {
  return new Promise((resolve, reject) => {
    const socket = connect(port, '127.0.0.1', () => socket.write(request))
      .setNoDelay()
      .on('error', reject)
    let count = 0
    let missing = 0
    socket.on('data', (chunk: Buffer) => {
      if (missing === 0) {
        const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4)
        const length = /content-length: (\d+)/i.exec(head)?.[1]
        if (!head.startsWith('HTTP/1.1 200') || !length) socket.destroy(new Error(`Unexpected response: ${head}`))
        missing = head.length + Number(length)
      }
      missing -= chunk.length
      if (missing > 0) return
      count++
      if (performance.now() < deadline) socket.write(request)
      else socket.end(() => resolve(count))
    })
  })
}

export async function requestsPerSecond({ port }: Server, request: string): Promise<number> {
  const start = performance.now()
  const counts = await Promise.all(Array.from({ length: CONNECTIONS }, () => drive(port, request, start + ROUND_MS)))
  return (1000 * counts.reduce((sum, count) => sum + count)) / (performance.now() - start)
}

/** Starts one of the apps of serve.ts. */
export async function startServer(name: string): Promise<Server> {
  const child = fork(new URL('./serve.ts', import.meta.url), [name])
  const [port] = await once(child, 'message')
  return { port, origin: `http://127.0.0.1:${port}`, stop: () => child.disconnect() }
}
