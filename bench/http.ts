import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { compare, report } from './report.js'
import { ACTION_BODY, actionPath, LANGUAGE, PAGE_PATH } from './work.js'

const CONNECTIONS = 16
const ROUND_MS = 1000
const ROUNDS = 7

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

async function requestsPerSecond(port: number, request: string): Promise<number> {
  const start = performance.now()
  const counts = await Promise.all(Array.from({ length: CONNECTIONS }, () => drive(port, request, start + ROUND_MS)))
  return (1000 * counts.reduce((sum, count) => sum + count)) / (performance.now() - start)
}

async function start(name: string): Promise<{ port: number; stop(): void }> {
  const child = fork(new URL('./serve.ts', import.meta.url), [name])
  const [port] = await once(child, 'message')
  return { port, stop: () => child.disconnect() }
}

const HEADERS = `Host: 127.0.0.1\r\nAccept-Language: ${LANGUAGE}\r\nSec-Fetch-Site: same-origin\r\n`
const FORM_HEADERS = `Content-Type: application/x-www-form-urlencoded\r\nContent-Length: ${ACTION_BODY.length}\r\n`

export async function benchHttp(): Promise<void> {
  const [portal, bare, framed] = await Promise.all([start('portal'), start('bare'), start('framed')])
  const measure = async (work: string, atLeast: number, request: string): Promise<void> => {
    const rate = (server: { port: number }) => () => requestsPerSecond(server.port, request)
    const rows = [
      [`${work} / bare Hono`, bare, { atLeast }],
      ['  the same / bare Hono with ready-made frames around them', framed, undefined],
    ] as const
    for (const [name, baseline, target] of rows) {
      const result = await compare(ROUNDS, rate(portal), rate(baseline))
      report(
        name,
        result.ratio,
        target,
        `${result.subject.toFixed(0)} against ${result.baseline.toFixed(0)} requests/s`,
      )
    }
  }
  try {
    await measure('Page of ten windows', 0.6, `GET ${PAGE_PATH} HTTP/1.1\r\n${HEADERS}\r\n`)
    const action = `POST ${await actionPath()} HTTP/1.1\r\n${HEADERS}${FORM_HEADERS}\r\n${ACTION_BODY}`
    await measure('Action that refreshes three windows', 0.5, action)
  } finally {
    for (const server of [portal, bare, framed]) server.stop()
  }
}
