import { once } from 'node:events'
import { upgradeWebSocket } from '@hono/node-server'
import { secureHeaders } from 'hono/secure-headers'
import type { PortletDefinition, ResourceContext } from 'portlet-hub/server'
import { describe, expect, it, onTestFinished } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { aborted, gate, RESOURCE, type Site, type SiteOptions, serveSite } from '../../support/endpoint.js'

const echo = (c: ResourceContext) =>
  c.upgrade({ onMessage: ({ data }, socket) => socket.send(`${c.state.getValue('n', '')}${data}`) })

const serving = (a: Partial<PortletDefinition>, options?: SiteOptions) =>
  serveSite(
    { a },
    { over: 'HTTP', websocket: { server: new WebSocketServer({ noServer: true }) }, upgradeWebSocket, ...options },
  )

/** Gives the handshake's status and cookies, with the socket. */
function connect(site: Site, headers = {}, url = RESOURCE) {
  const socket = new WebSocket(site.origin.replace('http', 'ws') + url, { headers })
  onTestFinished(() => socket.terminate())
  return new Promise<{ socket: WebSocket; status?: number; cookies?: string[] }>((resolve, reject) => {
    socket.on('error', reject)
    socket.on('unexpected-response', (_, { statusCode }) => resolve({ socket, status: statusCode }))
    socket.on('upgrade', ({ statusCode, headers }) =>
      socket.on('open', () => resolve({ socket, status: statusCode, cookies: headers['set-cookie'] })),
    )
  })
}

async function ask(socket: WebSocket, text: string): Promise<string> {
  socket.send(text)
  return String((await once(socket, 'message'))[0])
}

describe('a WebSocket resource', () => {
  it('talks both ways, and sees its render state', async () => {
    const site = await serving({ resource: echo }, { host: (app) => app.use(secureHeaders()) })
    const { socket } = await connect(site, { origin: site.origin }, `${RESOURCE}&a.n=1`)
    expect(await ask(socket, 'é')).toBe('1é')
  })

  it.each([
    [{ origin: 'https://other.test' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ origin: 'https://allowed.test' }, 101],
  ])('with %j answers %i', async (headers, status) => {
    const site = await serving({ resource: echo }, { allowedOrigins: ['https://allowed.test'] })
    expect((await connect(site, headers)).status).toBe(status)
  })

  it('is guarded by roles', async () => {
    const user: SiteOptions['user'] = (c) => ({ id: 'u1', roles: [c.req.header('x-role') ?? ''] })
    const site = await serving({ resource: echo, roles: ['staff'] }, { user })
    expect([(await connect(site)).status, (await connect(site, { 'x-role': 'staff' })).status]).toEqual([404, 101])
  })

  it.each<[number, () => unknown]>([
    [500, () => JSON.parse('')],
    [403, () => new Response(null, { status: 403 })],
  ])('stays closed when a filter ends in %i after the handler accepted', async (status, end) => {
    const site = await serving({ resource: echo, filters: [(_, next) => next().then(end)] })
    expect((await connect(site)).status).toBe(status)
  })

  it('sends the cookie of a session that the handler started', async () => {
    const resource = (c: ResourceContext) => {
      c.session.set('joined', true)
      return echo(c)
    }
    expect((await connect(await serving({ resource }))).cookies).toEqual([expect.stringContaining('HttpOnly')])
  })

  it('aborts the signal when the client leaves', async () => {
    const signal = gate<AbortSignal>()
    const site = await serving({ resource: (c) => c.upgrade({ onOpen: () => signal.open(c.signal) }) })
    const { socket } = await connect(site)
    expect((await signal.opened).aborted).toBe(false)
    socket.terminate()
    await aborted(await signal.opened)
    await site.portal.close()
  })

  it('is closed with 1012 when the portal closes', async () => {
    const site = await serving({ resource: echo })
    const { socket } = await connect(site)
    const [[code]] = await Promise.all([once(socket, 'close'), site.portal.close()])
    expect(code).toBe(1012)
  })

  it('reports what a listener throws, and stays open', async () => {
    const site = await serving({
      resource: (c) => c.upgrade({ onMessage: async ({ data }, socket) => socket.send(JSON.parse(`${data}`)) }),
    })
    const { socket } = await connect(site)
    socket.send('{')
    expect([await ask(socket, '"ok"'), site.errors[0]?.error.name]).toEqual(['ok', 'SyntaxError'])
  })

  it('answers a plain GET with 426', async () => {
    expect((await (await serving({ resource: echo })).fetch(RESOURCE)).status).toBe(426)
  })

  it('names the missing option', async () => {
    const site = await serving({ resource: echo }, { upgradeWebSocket: undefined })
    expect((await connect(site)).status).toBe(500)
    expect(site.errors[0]?.error.message).toContain('"upgradeWebSocket"')
  })
})

it("a logout closes the user's WebSocket", async () => {
  const site = await serving(
    { resource: echo, action: (c) => c.logout() },
    { user: () => ({ id: 'ann', roles: [] }), logout() {} },
  )
  const closed = once((await connect(site)).socket, 'close')
  await site.post('/p?hub-window=a&hub-do=action')
  expect((await closed)[0]).toBe(1008)
})
