import { requestsPerSecond, type Server, startServer } from './load.js'
import { compare, report } from './report.js'
import { ACTION_BODY, actionPath, LANGUAGE, PAGE_PATH } from './work.js'

const ROUNDS = 7

const HEADERS = `Host: 127.0.0.1\r\nAccept-Language: ${LANGUAGE}\r\nSec-Fetch-Site: same-origin\r\n`
const FORM_HEADERS = `Content-Type: application/x-www-form-urlencoded\r\nContent-Length: ${ACTION_BODY.length}\r\n`

export async function benchHttp(): Promise<void> {
  const [portal, bare, framed] = await Promise.all([startServer('portal'), startServer('bare'), startServer('framed')])
  const measure = async (work: string, atLeast: number, request: string): Promise<void> => {
    const rate = (server: Server) => () => requestsPerSecond(server, request)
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
