import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startPostgres } from '../test/support/postgres.js'
import { CONNECTIONS, requestsPerSecond, type Server, startServer } from './load.js'
import { compare, report, type Target } from './report.js'
import { ACTION_BODY, ACTION_PATH, PAGE_PATH, SET_UP_PATH } from './work.js'

const ROUNDS = 9

/** As Chromium sends them. */
const COMMON = {
  'Sec-Ch-Ua': '"Chromium";v="156", "Not=A?Brand";v="24"',
  'Sec-Ch-Ua-Mobile': '?0',
  'Sec-Ch-Ua-Platform': '"Linux"',
  'User-Agent': 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36',
  'Sec-Fetch-Site': 'same-origin',
  Referer: 'http://127.0.0.1/page',
  'Accept-Encoding': 'gzip, deflate, br, zstd',
  'Accept-Language': 'en-US,en;q=0.9',
}
const NAVIGATION = {
  ...COMMON,
  Accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8',
  'Upgrade-Insecure-Requests': '1',
  'Sec-Fetch-Mode': 'navigate',
  'Sec-Fetch-User': '?1',
  'Sec-Fetch-Dest': 'document',
}
const SUBMIT = {
  ...COMMON,
  Accept: '*/*',
  'Content-Type': 'application/x-www-form-urlencoded;charset=UTF-8',
  Origin: 'http://127.0.0.1',
  'Sec-Fetch-Mode': 'cors',
  'Sec-Fetch-Dest': 'empty',
}

const toHead = (method: string, path: string, headers: Record<string, string | number>): string =>
  `${method} ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: keep-alive\r\n${Object.entries(headers)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join('')}\r\n`

let submits = 0

/** One browser with the page open. With a name, it is a user's, who has a session and a preference. */
async function openBrowser({ origin }: Server, name: string | undefined) {
  const login = { Cookie: `login=${name}` }
  const setUp = name && (await fetch(origin + SET_UP_PATH, { method: 'POST', headers: login, redirect: 'manual' }))
  const cookie: Record<string, string> = setUp
    ? { Cookie: `${login.Cookie}; ${setUp.headers.get('set-cookie')?.split(';')[0]}` }
    : {}
  const page = await (await fetch(origin + PAGE_PATH, { headers: { ...COMMON, ...cookie } })).text()
  const [stamp, receipts] = ['stamp', 'receipts'].map((key) => new RegExp(`"${key}":"(\\w+)"`).exec(page)?.[1])
  const path = `${ACTION_PATH}&hub-stream=1&hub-page=${stamp}`
  const newKey = (): string => `${++submits}`.padStart(50, '0')
  const key = encodeURIComponent(JSON.stringify({ key: 'KEY', browser: 'KEY', receipts, try: 0 }))
  // Each submit has a key of its own, and so leaves a receipt.
  const newBody = (): string => `hub-key=${key.replaceAll('KEY', newKey())}&${ACTION_BODY}`
  const reply = await (
    await fetch(origin + path, { method: 'POST', headers: { ...SUBMIT, ...cookie }, body: newBody() })
  ).text()
  if (reply.match(/<h3>/g)?.length !== 3) throw new Error(`Unexpected reply: ${reply}`)
  const pageRequest = toHead('GET', PAGE_PATH, { ...NAVIGATION, ...cookie })
  const actionHead = toHead('POST', path, { ...SUBMIT, ...cookie, 'Content-Length': newBody().length })
  return { samples: { page, reply }, page: () => pageRequest, action: () => actionHead + newBody() }
}

const percentile99 = (times: number[]): string =>
  times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)]?.toFixed(1) ?? ''

/** With a database, each connection is another logged-in user. */
async function benchSetting(
  setting: string,
  database: string,
  targets: { page?: Target; action?: Target },
): Promise<void> {
  const portal = await startServer('portal', database)
  const browsers: Awaited<ReturnType<typeof openBrowser>>[] = []
  while (browsers.length < CONNECTIONS)
    browsers.push(await openBrowser(portal, database ? `user${browsers.length}` : undefined))
  const bare = await startServer('bare', database, JSON.stringify(browsers[0]?.samples))
  try {
    for (const [work, name] of [
      ['page', 'Page of ten windows'],
      ['action', 'Action that refreshes three'],
    ] as const) {
      const times = new Map([portal, bare].map((server) => [server, [] as number[]]))
      const run = (server: Server, notes?: number[]) =>
        requestsPerSecond(server, (at) => browsers[at]?.[work]() ?? '', notes)
      // The compiler needs some seconds to settle.
      for (const server of [portal, bare, portal, bare]) await run(server)
      const { ratio, subject, baseline } = await compare(
        ROUNDS,
        () => run(portal, times.get(portal)),
        () => run(bare, times.get(bare)),
      )
      const slowest = [...times.values()].map(percentile99).join(' against ')
      report(
        `${name}, ${setting} / bare Hono`,
        ratio,
        targets[work],
        `${subject.toFixed(0)} against ${baseline.toFixed(0)} requests/s; 99% within ${slowest} ms`,
      )
    }
  } finally {
    portal.stop()
    bare.stop()
  }
}

export const benchHttp = (): Promise<void> =>
  benchSetting('visitor', '', { page: { atLeast: 0.7 }, action: { atLeast: 0.4 } })

export async function benchProduction(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-bench-'))
  const postgres = await startPostgres()
  try {
    await benchSetting('user, SQLite', join(folder, 'portal.sqlite'), { page: { atLeast: 0.7 } })
    await benchSetting('user, PostgreSQL', postgres.url, { page: { atLeast: 0.7 } })
  } finally {
    await postgres.dispose()
    rmSync(folder, { recursive: true })
  }
}
