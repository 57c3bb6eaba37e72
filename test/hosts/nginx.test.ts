// Runs the settings of docs/deployment.md. Only the addresses and the files' places are changed.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { type ClientHttp2Session, connect } from 'node:http2'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { upgradeWebSocket } from '@hono/node-server'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { root } from '../../scripts/assets.js'
import { startDaemon } from '../support/daemon.js'
import { freePort, listen } from '../support/listen.js'
import { hasProgram } from '../support/programs.js'
import { createApp } from './app.js'
import { resourceUrl, testHost } from './cases.js'

const CERTIFICATE =
  'req -x509 -newkey rsa:2048 -nodes -keyout portal.key -out portal.crt -subj /CN=portal -addext subjectAltName=IP:127.0.0.1'

function configFor(folder: string, port: number, upstream: number): string {
  const settings = /```nginx\n(.*?)```/s
    .exec(readFileSync(join(root, 'docs/deployment.md'), 'utf8'))![1]!
    .replace(/\/etc\/ssl|\/var\/cache\/nginx/g, folder)
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(':3000', `:${upstream}`)
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  )
  return `daemon off; pid ${folder}/pid; events {} http { access_log off; ${temporary.join(' ')}\n${settings}}`
}

async function fetchOver(
  session: ClientHttp2Session,
  url: string,
  { signal, ...init }: RequestInit,
): Promise<Response> {
  const request = new Request(url, init)
  const body = Buffer.from(await request.arrayBuffer())
  const head = {
    ...Object.fromEntries(request.headers),
    ':method': request.method,
    ':path': url.replace(/^https:\/\/[^/]+/, ''),
  }
  const stream = session.request(head, { signal: signal ?? undefined })
  if (request.method !== 'GET') stream.end(body)
  const [{ ':status': status, ...headers }] = await once(stream, 'response')
  const pairs = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, `${value}`]),
  )
  return new Response(Readable.toWeb(stream) as ReadableStream, { status, headers: pairs })
}

describe.skipIf(!hasProgram('nginx') || !hasProgram('openssl'))('behind nginx, over TLS and HTTP/2', () => {
  const endings: (() => unknown)[] = []
  let origin: string
  let ca: Buffer
  let session: ClientHttp2Session

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-nginx-'))
    endings.push(() => rmSync(folder, { recursive: true }))
    // Under root, its workers are another user.
    chmodSync(folder, 0o755)
    execFileSync('openssl', CERTIFICATE.split(' '), { cwd: folder, stdio: 'ignore' })
    ca = readFileSync(join(folder, 'portal.crt'))
    const port = await freePort()
    origin = `https://127.0.0.1:${port}`
    const { fetch } = createApp({ publicUrl: `${origin}/intranet`, upgradeWebSocket })
    const upstream = await listen({ fetch, websocket: { server: new WebSocketServer({ noServer: true }) } })
    endings.push(upstream.close)
    writeFileSync(join(folder, 'nginx.conf'), configFor(folder, port, upstream.port))
    endings.push(await startDaemon(folder, ['nginx', '-e', 'stderr', '-c', join(folder, 'nginx.conf')], port))
    session = connect(origin, { ca })
    endings.push(() => session.destroy())
  })
  afterAll(async () => {
    for (const end of endings.reverse()) await end()
  })

  const visit = testHost({
    url: () => `${origin}/intranet/portal`,
    fetch: (url, init) => fetchOver(session, url, init),
    socketOptions: () => ({ ca }),
  })

  test('the cookie is for the prefix, and for TLS alone', async () => {
    const response = await visit().post('/p?hub-window=a&hub-do=action', { text: 'mine' })
    expect(response.headers.get('set-cookie')).toMatch(/Path=\/intranet\/portal;.*Secure/)
  })

  test('the cache shares what is public, and nothing that is personal', async () => {
    expect([await visit().text(resourceUrl('shared')), await visit().text(resourceUrl('shared'))]).toEqual(['1', '1'])
    const who = visit()
    await who.post('/p?hub-window=a&hub-do=action', { text: 'mine' })
    for (const url of [resourceUrl('personal'), '/p']) {
      expect(await who.text(url)).toContain('mine')
      expect(await visit().text(url)).not.toContain('mine')
      expect(await who.text(url)).toContain('mine')
    }
  })

  test("an upload over the limit gets the portal's message", async () => {
    const body = new FormData()
    body.set('file', new File([new Uint8Array(26 * 2 ** 20)], 'film.mp4'))
    const response = await visit().fetch('/p?hub-window=a&hub-do=action', { method: 'POST', body })
    expect([response.status, await response.text()]).toEqual([413, expect.stringContaining('limits.uploadBytes')])
  })
})
