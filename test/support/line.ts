import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { onTestFinished } from 'vitest'

export interface Line {
  origin: string
  /** How many more POSTs get through to the server, and lose their connection before the reply does. */
  repliesToLose: number
  bytesSent: number
  /** Breaks the connections that are open now. */
  cut(): void
}

/** A TCP relay to a loopback port. It never repeats anything itself. */
export async function openLine(port: number): Promise<Line> {
  const sockets = new Set<Socket>()
  const cut = () => {
    for (const socket of sockets) socket.destroy()
  }
  const line: Line = { origin: '', repliesToLose: 0, bytesSent: 0, cut }
  const relay = createServer((near) => {
    const far = connect(port, '127.0.0.1')
    let isDoomed = false
    near.on('data', (bytes) => {
      if (bytes.toString('latin1', 0, 5) === 'POST ') isDoomed = line.repliesToLose-- > 0
      line.bytesSent += bytes.length
      far.write(bytes)
    })
    far.on('data', (bytes) => (isDoomed ? near.destroy() : near.write(bytes)))
    for (const [one, other] of [
      [near, far],
      [far, near],
    ] as const)
      sockets.add(one.on('error', () => {}).on('close', () => other.destroy()))
  }).listen(0, '127.0.0.1')
  await once(relay, 'listening')
  onTestFinished(() => {
    relay.close()
    cut()
  })
  line.origin = `http://127.0.0.1:${(relay.address() as AddressInfo).port}`
  return line
}
