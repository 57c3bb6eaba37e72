import { upgradeWebSocket } from '@hono/node-server'
import type { PortletContext, PortletDefinition } from 'portlet-hub/server'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { type Listening, listen } from '../../support/listen.js'
import { Visitor } from '../../support/visitor.js'
import { openLab, openPortal } from '../state/lab.js'

let ran: string[] = []

/** Notes that a handler ran, and gives a text that says where. */
function mark(c: PortletContext): string {
  const place = `${c.namespace}/${c.state.portletMode}`
  ran.push(place)
  return `content of ${place}`
}

const probe = (name: string, more: Partial<PortletDefinition> = {}): PortletDefinition => ({
  name,
  title: `${name} title`,
  dependencies: [{ name, markup: `${name} dependency` }],
  publicParameters: [`${name}Parameter`],
  renderData: true,
  head: (c) => mark(c),
  render: mark,
  action(c) {
    mark(c)
    c.publish('ping')
  },
  events: { ping: (c) => c.state.setValue('pinged', mark(c)) },
  resource(c) {
    const text = mark(c)
    if (c.resourceId !== 'socket') return new Response(text)
    return c.upgrade({ onOpen: (_, socket) => socket.send(text) })
  },
  ...more,
})

const ADMIN_MODES = ['config', 'edit_defaults', 'edit_guest']
const open = probe('open')
const owner = (c: PortletContext): string => `property of ${c.user?.id ?? 'nobody'};`
const personal = (cache: PortletDefinition['cache']) =>
  probe('personal', {
    cache,
    render: owner,
    resource: (c) =>
      c.resourceId === 'socket' ? c.upgrade({ onOpen: (_, socket) => socket.send(owner(c)) }) : new Response(owner(c)),
  })

const { portal, errors } = openPortal({
  upgradeWebSocket,
  pages: [
    { path: '/staff', title: 'payroll title', roles: ['staff'], windows: { open, payroll: probe('payroll') } },
    { path: '/portlet', windows: { open, vault: probe('vault', { roles: ['staff', 'admin'] }) } },
    {
      path: '/window',
      windows: { open, safe: { portlet: probe('safe'), roles: ['staff'] } },
      layout: [['open', 'safe']],
    },
    { path: '/dynamic', windows: async () => ({ open, chest: probe('chest', { roles: ['staff'] }) }) },
    {
      path: '/modes',
      windows: { open, desk: probe('desk', { modes: ['review', ...ADMIN_MODES], modeRoles: { review: ['staff'] } }) },
    },
    { path: '/private', windows: { open, mine: personal(-1) } },
    { path: '/public', windows: { open, mine: personal({ seconds: -1, scope: 'public' }) } },
  ],
})

let server: Listening
beforeAll(async () => {
  server = await listen({
    fetch: portal.app.fetch,
    websocket: { server: new WebSocketServer({ noServer: true }) as never },
  })
})
afterAll(() => server.close())
beforeEach(() => {
  ran = []
})

const visitor = (login?: string) => new Visitor((url, init) => fetch(server.origin + url, init), login)
const whole = async (response: Response) => `${response.status} ${[...response.headers]} ${await response.text()}`
const CALL = { 'hub-call': '{}' }

/** Each way to reach a window. `url` ends in `?` or `&`. It gives all that came back. */
const PATHS: Record<string, (who: Visitor, url: string, id: string) => Promise<string>> = {
  page: (who, url) => who.fetch(url).then(whole),
  async action(who, url, id) {
    const response = await who.post(`${url}hub-window=${id}&hub-do=action`)
    const location = response.headers.get('location')
    return (await whole(response)) + (location ? await who.text(location) : '')
  },
  'hub action': (who, url, id) => who.post(`${url}hub-window=${id}&hub-do=action&hub-reply=markup`, CALL).then(whole),
  event: (who, url) => who.post(`${url}hub-window=open&hub-do=action&hub-reply=markup`, CALL).then(whole),
  resource: (who, url, id) => who.fetch(`${url}hub-window=${id}&hub-do=resource`).then(whole),
  async 'partial action'(who, url, id) {
    const issued = await (await who.post(`${url}hub-window=${id}&hub-do=token`)).text()
    // With a token for another window, a POST without the cookie gets as far as the role check.
    const token = JSON.parse(issued).token ?? `zzzzzzzzz.${'0'.repeat(64)}`
    return issued + (await who.post(`${url}hub-window=${id}&hub-do=partial&hub-token=${token}`).then(whole))
  },
  refresh: (who, url, id) => who.fetch(`${url}hub-do=refresh&hub-show=${id}`).then(whole),
  connect: (who, url) => who.fetch(`${url}hub-do=connect`).then(whole),
  WebSocket: (who, url, id) =>
    new Promise<string>((resolve) => {
      const address = `ws://127.0.0.1:${server.port}${url}hub-window=${id}&hub-do=resource&hub-id=socket`
      const socket = new WebSocket(address, { origin: server.origin, headers: { cookie: who.cookieHeader } })
      socket.on('error', (error) => resolve(error.message))
      socket.on('message', (data) => {
        resolve(String(data))
        socket.close()
      })
    }),
}

const LOGINS = [undefined, 'ann', 'sam+staff', 'root+admin']
const GUARDS: { what: string; page: string; id: string; mode?: string; allowed: string[] }[] = [
  { what: 'page', page: '/staff', id: 'payroll', allowed: ['sam+staff'] },
  { what: 'portlet', page: '/portlet', id: 'vault', allowed: ['sam+staff', 'root+admin'] },
  { what: 'window', page: '/window', id: 'safe', allowed: ['sam+staff'] },
  { what: 'portlet on a dynamic page', page: '/dynamic', id: 'chest', allowed: ['sam+staff'] },
  { what: 'custom mode', page: '/modes', id: 'desk', mode: 'review', allowed: ['sam+staff'] },
  ...ADMIN_MODES.map((mode) => ({ what: `mode ${mode}`, page: '/modes', id: 'desk', mode, allowed: ['root+admin'] })),
]

describe.each(Object.entries(PATHS))('by %s', (_, reach) => {
  test.each(GUARDS)('a guarded $what runs and shows only for its roles', async ({ page, id, mode, allowed }) => {
    const place = `${id}/${mode ?? 'view'}`
    for (const login of LOGINS) {
      ran = []
      const answer = await reach(visitor(login), mode ? `${page}?${id}:mode=${mode}&` : `${page}?`, id)
      if (allowed.includes(login!)) {
        expect(ran, login).toContain(place)
        expect(answer, login).toContain(`content of ${place}`)
      } else {
        expect(ran, login).not.toContain(place)
        // A refusal may repeat the name that the request gave.
        const rest = answer.replace(/(no window|portlet mode) \\?"\w+/g, '')
        expect(rest, login).not.toMatch(mode ? RegExp(`[/="]${mode}\\b`) : id)
      }
    }
    expect(errors).toEqual([])
  })

  test.each(['/private?', '/public?'])("nobody gets another's cached content at %s", async (url) => {
    for (const login of [...LOGINS, ...LOGINS]) {
      // The other paths find the cache filled by someone else.
      for (const fill of [PATHS.page!, PATHS.resource!]) await fill(visitor('bob'), url, 'mine')
      const owners = (await reach(visitor(login), url, 'mine')).match(/property of \w+/g)
      expect(new Set(owners)).toEqual(new Set([`property of ${login?.split('+')[0] ?? 'nobody'}`]))
    }
  })
})

describe('the answer', () => {
  test('for a guarded page is the login page for a visitor, and 403 for a user', async () => {
    expect((await visitor().fetch('/staff?payroll.n=1')).headers.get('location')).toBe(
      `/login?return=${encodeURIComponent(`${server.origin}/staff?payroll.n=1`)}`,
    )
    expect((await visitor('ann').fetch('/staff')).status).toBe(403)
  })

  test("for a forbidden window is that for one that doesn't exist", async () => {
    const ask = (page: string) => visitor('ann').text(`${page}?hub-window=vault&hub-do=resource`)
    expect(await ask('/portlet')).toBe(await ask('/window'))
  })

  test("keeps nothing of a forbidden window's state", async () => {
    const query = 'vault.n=1&vault:state=maximized&*.vaultParameter=1'
    expect(await visitor('ann').text(`/portlet?${query}`)).not.toContain('vault')
  })

  test.each(['config', 'CONFIG', 'view&desk:mode=config'])(
    'for mode=%s is view in a page, and else 403',
    async (mode) => {
      const ann = visitor('ann')
      expect(await ann.window(`/modes?desk:mode=${mode}`, 'desk')).toBe('content of desk/view')
      for (const kind of ['action', 'resource']) {
        expect((await ann.post(`/modes?desk:mode=${mode}&hub-window=desk&hub-do=${kind}`)).status).toBe(403)
        expect((await ann.post(`/modes?hub-window=desk&hub-do=${kind}&desk:mode=${mode}`)).status).toBe(403)
      }
    },
  )
})

describe("administrators' modes", () => {
  test("can't be entered by an action", async () => {
    const ann = openLab().browser('ann')
    await ann.action((c) => c.state.setPortletMode('config'))
    expect(ann.response.status).toBe(500)
  })

  test('follow adminRole, and a portlet may name other roles', async () => {
    const lab = openLab({ modeRoles: { edit_guest: ['editor'], edit: ['editor'] } }, { adminRole: 'owner' })
    const modes = (login: string) => lab.browser(login).render((c) => c.portletModes.join(' '))
    expect(await modes('root+admin')).toBe('view about preview')
    expect(await modes('root+owner')).toBe('view config edit_defaults about preview')
    expect(await modes('ann+editor')).toBe('view edit edit_guest about preview')
  })
})
