import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, test, vi } from 'vitest'
import { SESSION_COOKIE } from '../../support/visitor.js'
import { openLab, openPortal } from '../state/lab.js'

/** A browser with something in its session, and another that has copied its cookies. */
async function withSession(login?: string) {
  const lab = openLab()
  const [who, copy] = [lab.browser(login), lab.browser(login)]
  await who.action((c) => c.session.set('cart', 1))
  copy.cookies.set(SESSION_COOKIE, who.sessionId!)
  return { who, copy }
}

describe('the user', () => {
  test.each(['head', 'render', 'action', 'event', 'resource'] as const)('is known in %s', async (phase) => {
    const who = openLab({ roleLinks: { boss: 'manager' } }).browser('ann+manager')
    const seen = await who[phase]((c: any) => [c.user, ...['manager', 'boss', 'admin'].map(c.isUserInRole)])
    expect(seen).toEqual([{ id: 'ann', roles: ['manager'] }, true, true, false])
  })

  test.each([
    { id: 7, roles: [] },
    { id: '', roles: [] },
    { id: 'ann', roles: 'admin' },
  ])('is not %j', async (user) => {
    const lab = openLab({}, { user: () => user as never })
    expect((await lab.browser().fetch('/')).status).toBe(500)
    expect(String(lab.errors)).toContain('A user must be { id, roles }')
  })
})

describe('login', () => {
  test("calls the hook, and gives the visitor's session a new id", async () => {
    const { who, copy } = await withSession()
    expect(await who.action(async (c) => [await c.login('ann', 'secret'), c.user?.id])).toEqual([true, 'ann'])
    expect(who.sessionId).not.toBe(copy.sessionId)
    expect(await who.render((c) => [c.user?.id, c.session.get('cart')])).toEqual(['ann', 1])
    expect(await copy.session()).toEqual({})
  })

  test('gives a new id to the same user too', async () => {
    const { who, copy } = await withSession('ann')
    await who.action((c) => c.login('ann', 'secret'))
    expect([await who.session(), await copy.session()]).toEqual([{ cart: 1 }, {}])
  })

  test('changes nothing when the hook refuses', async () => {
    const { who, copy } = await withSession()
    expect(await who.action(async (c) => [await c.login('ann', 'wrong'), c.user])).toEqual([false, undefined])
    expect(who.sessionId).toBe(copy.sessionId)
  })

  test("keeps a visitor's writes before and after it", async () => {
    const who = openLab().browser()
    await who.action(async ({ session, login }) => {
      session.set('before', 1)
      await login('ann', 'secret')
      session.set('after', 1)
    })
    expect(await who.session()).toEqual({ before: 1, after: 1 })
  })

  test('has the hub load the page anew', async () => {
    const who = openLab({ action: (c) => c.login('ann', 'secret') }).browser()
    const { page } = await (await who.fetch('/?hub-do=connect')).json()
    const stamp = /"stamp":"(\w+)"/.exec(await who.text('/'))![1]
    const response = await who.post(`/?a.n=1&hub-window=a&hub-do=action&hub-reply=markup&hub-page=${stamp}`, {
      'hub-call': '{}',
    })
    expect(await response.json()).toEqual({ hub: 1, redirect: `${page.url}?a.n=1` })
  })
})

test('logout calls the hook and ends the session', async () => {
  const { who, copy } = await withSession('ann')
  expect(await who.action((c) => c.logout().then(() => c.user))).toBeUndefined()
  expect([...who.cookies]).toEqual([])
  expect(await copy.session()).toEqual({})
})

describe.each<[string, (c: any) => Promise<unknown>]>([
  ['a logout', (c) => c.logout()],
  ["another user's login", (c) => c.login('bob', 'secret')],
])('after %s', (_, change) => {
  test("nothing of the user's session is left, not even what the same action wrote", async () => {
    const { who } = await withSession('ann')
    await who.action(async (c) => {
      c.session.set('before', 1)
      await change(c)
      c.session.set('after', c.session.getNames())
    })
    expect(await who.session()).toEqual({ after: [] })
  })

  test("the same request can't store into the earlier user's preferences", async () => {
    const lab = openLab()
    const storing = lab.browser('ann').action(async (c) => {
      await change(c)
      c.preferences.setValue('x', '1')
      await c.preferences.store()
    })
    await expect(storing).rejects.toThrow('after a login or logout')
    expect(await lab.browser('ann').preferences()).toEqual({})
  })
})

test.each([
  [undefined, 'ann', { cart: 1 }],
  ['ann', 'bob', {}],
])('when the host changes the user from %j to %j, the id is replaced', async (from, to, kept) => {
  const { who, copy } = await withSession(from)
  who.cookies.set('login', to)
  expect(await who.session()).toEqual(kept)
  expect(who.sessionId).not.toBe(copy.sessionId)
  expect([await who.session(), await copy.session()]).toEqual([kept, {}])
})

test('authenticate sends a visitor to the login page, with the way back, and lets a user pass', async () => {
  const lab = openLab()
  const who = lab.browser()
  expect(await who.action((c) => c.authenticate(), { mode: 'edit' })).toBe(false)
  expect(who.response.headers.get('location')).toBe(
    `/login?return=${encodeURIComponent('http://localhost/?a:mode=edit')}`,
  )
  const ann = lab.browser('ann')
  expect(await ann.action((c) => c.authenticate())).toBe(true)
  expect(ann.response.headers.get('location')).toBe('/')
})

test.each(['login', 'logout', 'authenticate'] as const)('%s names the hook that is missing', (name) =>
  expect(
    openLab({}, { [name]: undefined })
      .browser()
      .action((c) => c[name]('ann', 'secret')),
  ).rejects.toThrow(`needs the "${name}" option`),
)

describe('an authenticated URL', () => {
  async function follow(kind: 'renderUrl' | 'actionUrl', login?: string, options = {}) {
    const action = vi.fn()
    const render = (c: any) => html`${c[kind]({ authenticated: true, parameters: { n: '1' } })}`
    const { visitor } = openPortal({
      pages: [{ path: '/', windows: { a: definePortlet({ name: 'a', action, render }) } }],
      ...options,
    })
    const url = (await visitor().window('/', 'a'))!.replaceAll('&amp;', '&')
    const { status, headers } = await visitor(login).fetch(url, { method: kind === 'actionUrl' ? 'POST' : 'GET' })
    return [status, headers.get('location'), action.mock.calls.length]
  }

  test.each(['renderUrl', 'actionUrl'] as const)('from %s has a visitor log in first', async (kind) => {
    expect(await follow(kind)).toEqual([303, `/login?return=${encodeURIComponent('http://localhost/?a.n=1')}`, 0])
    expect(await follow(kind, undefined, { authenticate: undefined })).toEqual([401, null, 0])
  })

  test('works for a user like any other', async () => {
    expect(await follow('renderUrl', 'ann')).toEqual([200, null, 0])
    expect(await follow('actionUrl', 'ann')).toEqual([303, '/?a.n=1', 1])
  })
})
