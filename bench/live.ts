import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import type { Page } from 'puppeteer-core'
import { launchBrowser } from '../test/support/browser.js'
import { requestsPerSecond, type Server, startServer } from './load.js'
import { compare, median, report } from './report.js'

const CONNECTIONS = 10_000
const AT_ONCE = 100
/** Longer than the pauses by which the portal and the hub gather a burst. */
const PAUSE_MS = 600

const change = ({ origin }: Server): Promise<unknown> => fetch(`${origin}/change`, { method: 'POST' })
const memoryOf = async ({ origin }: Server): Promise<NodeJS.MemoryUsage> => (await fetch(`${origin}/memory`)).json()

/** What a user's browser sends to listen for the page's window. */
async function subscriptionOf({ origin }: Server, user: number): Promise<string> {
  const page = await (await fetch(`${origin}/page`, { headers: { 'x-user': `${user}` } })).text()
  return `[${/\{"topics":.*?\}/.exec(page)?.[0]}]`
}

async function openStream({ port }: Server, body: string, user: number): Promise<Socket> {
  const socket = connect(port, '127.0.0.1')
  socket.write(
    `POST /page?hub-do=live HTTP/1.1\r\nHost: 127.0.0.1\r\nX-User: ${user}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  )
  const head = `${(await once(socket, 'data'))[0]}`
  if (!head.includes('event-stream') || head.includes('refused')) throw new Error(`Unexpected response: ${head}`)
  return socket.resume()
}

async function inBatches<T>(make: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = []
  while (results.length < CONNECTIONS)
    results.push(...(await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => make(results.length + index)))))
  return results
}

/** Opens the streams, measures what they cost, and closes them. One process may not have files enough for both sides at once. */
async function hold(server: Server, bodies: string[]) {
  const before = await memoryOf(server)
  const start = performance.now()
  const sockets = await inBatches((user) => openStream(server, bodies[user] as string, user))
  const perSecond = (1000 * CONNECTIONS) / (performance.now() - start)
  await delay(PAUSE_MS)
  const after = await memoryOf(server)
  let onEvent = (): void => {}
  for (const socket of sockets) socket.on('data', (chunk: Buffer) => chunk.includes('data:') && onEvent())
  async function timeBroadcast(): Promise<number> {
    await delay(PAUSE_MS)
    let missing = CONNECTIONS
    const reached = new Promise<void>((resolve) => {
      onEvent = () => void (--missing || resolve())
    })
    const sentAt = performance.now()
    await Promise.all([change(server), reached])
    return performance.now() - sentAt
  }
  const times: number[] = []
  while (times.length < 15) times.push(await timeBroadcast())
  for (const socket of sockets) socket.destroy()
  return { perSecond, rss: after.rss, heap: (after.heapUsed - before.heapUsed) / CONNECTIONS, broadcast: median(times) }
}

async function benchStreams(portal: Server, bare: Server): Promise<void> {
  const bodies = await inBatches((user) => subscriptionOf(portal, user))
  const [ours, theirs] = [await hold(portal, bodies), await hold(bare, bodies)]
  const row = (work: string, key: keyof typeof ours, scale: number, unit: string): void =>
    report(
      work,
      ours[key] / theirs[key],
      key === 'perSecond' ? undefined : { atMost: 2 },
      `${(ours[key] / scale).toFixed(1)} against ${(theirs[key] / scale).toFixed(1)} ${unit}`,
    )
  row('Process with 10,000 live connections / bare Hono', 'rss', 2 ** 20, 'MB')
  row('  heap for each connection', 'heap', 1024, 'KB')
  row('  connections opened', 'perSecond', 1, 'a second')
  row('  a broadcast reaches them all', 'broadcast', 1, 'ms')
}

async function benchRefreshes(portal: Server, bare: Server): Promise<void> {
  const rate = (server: Server, path: string) => () =>
    requestsPerSecond(server, () => `GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`)
  const refresh = '/page?hub-do=refresh&hub-reply=markup&hub-show=news&hub-quiet=1'
  const { ratio, subject, baseline } = await compare(7, rate(portal, refresh), rate(bare, '/window'))
  report(
    'Refresh of a cached live window / bare Hono',
    ratio,
    undefined,
    `${subject.toFixed(0)} against ${baseline.toFixed(0)} requests/s`,
  )
}

const NEXT_CHANGE = `new Promise((resolve) => {
  const shown = () => Number(document.querySelector('output').textContent)
  const before = shown()
  new MutationObserver((_, observer) => {
    if (shown() === before) return
    observer.disconnect()
    resolve(performance.timeOrigin + performance.now() - shown())
  }).observe(document.body, { subtree: true, childList: true, characterData: true })
})`

async function benchCommitToDom(portal: Server, bare: Server): Promise<void> {
  const browser = await launchBrowser()
  const open = async (server: Server): Promise<() => Promise<number>> => {
    const page: Page = await browser.newPage({ type: 'window' })
    await page.goto(`${server.origin}/page`)
    return async () =>
      (await Promise.all([page.evaluate(NEXT_CHANGE), delay(PAUSE_MS).then(() => change(server))]))[0] as number
  }
  try {
    const { ratio, subject, baseline } = await compare(15, await open(portal), await open(bare))
    report(
      'Commit to updated DOM / EventSource, fetch and innerHTML',
      ratio,
      undefined,
      `${subject.toFixed(1)} against ${baseline.toFixed(1)} ms`,
    )
  } finally {
    await browser.close()
  }
}

export async function benchLive(): Promise<void> {
  const [portal, bare] = await Promise.all([startServer('livePortal'), startServer('liveBare')])
  try {
    for (const bench of [benchStreams, benchRefreshes, benchCommitToDom]) await bench(portal, bare)
  } finally {
    portal.stop()
    bare.stop()
  }
}
