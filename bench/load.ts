import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

export const CONNECTIONS = 16
const ROUND_MS = 1000

export interface Server {
  port: number
  origin: string
  stop(): void
}

/** Sends one request after another until the deadline. Raw sockets keep the client cheaper than either server. */
function drive(port: number, request: () => string, deadline: number, times: number[]): Promise<void> {
  return new Promise((resolve, reject) => {
    let sentAt = 0
    function send(): void {
      sentAt = performance.now()
      socket.write(request())
    }
    const socket = connect(port, '127.0.0.1', send).setNoDelay().on('error', reject)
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
      times.push(performance.now() - sentAt)
      if (performance.now() < deadline) send()
      else socket.end(resolve)
    })
  })
}

/** Runs one round. `toRequest` gives the requests of one connection, and `times` gets the milliseconds of each. */
export async function requestsPerSecond(
  { port }: Server,
  toRequest: (connection: number) => string,
  times: number[] = [],
): Promise<number> {
  const [start, before] = [performance.now(), times.length]
  await Promise.all(
    Array.from({ length: CONNECTIONS }, (_, at) => drive(port, () => toRequest(at), start + ROUND_MS, times)),
  )
  return (1000 * (times.length - before)) / (performance.now() - start)
}

/** Starts one of the apps of serve.ts. */
export async function startServer(...args: string[]): Promise<Server> {
  const child = fork(new URL('./serve.ts', import.meta.url), args)
  const [port] = await once(child, 'message')
  return { port, origin: `http://127.0.0.1:${port}`, stop: () => child.disconnect() }
}
