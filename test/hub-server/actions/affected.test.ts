import { getCookie } from 'hono/cookie'
import { describe, expect, test, vi } from 'vitest'
import { spyStore } from '../state/lab.js'
import { ACTION, openServer } from './submits.js'

const idsOf = (reply: any): string[] => reply.windows.map(({ id }: any) => id)
const setItems = { action: (c: any) => c.session.set('items', Number(c.parameters.getValue('n', '1')), 'application') }
const reading = (name: string) => (c: any) => `${name}: ${c.session.get(name, 'application')}`

describe('a change to a shared session value affects', () => {
  test.each<[string, object]>([
    ['a render that reads it', { render: reading('items') }],
    ['a render that lists the names', { render: (c: any) => c.session.getNames('application').join() }],
    ['a head that reads it', { head: (c: any) => c.setTitle(reading('items')(c)) }],
    ['a cached render that reads it', { cache: 60, render: reading('items') }],
    ['renderData that reads it', { renderData: true, resource: (c: any) => new Response(reading('items')(c)) }],
  ])('%s, and no other window', async (_, reader) => {
    const idle = vi.fn(() => '')
    const who = openServer({ a: setItems, reader, other: { render: reading('more') }, idle: { render: idle } }).browser(
      'ann',
    )
    await who.text('/')
    for (const n of ['1', '2', '1']) expect(idsOf(await who.submit({ fields: { n } }))).toEqual(['a', 'reader'])
    expect(idsOf(await who.submit({ fields: { n: '1' } }))).toEqual(['a'])
    expect(idle).toHaveBeenCalledOnce()
  })

  test('a reader on a server that has never rendered it', async () => {
    const reply = await openServer({ a: setItems, badge: { render: reading('items') }, idle: {} })
      .browser()
      .submit()
    expect([idsOf(reply), reply.windows[1].markup]).toEqual([['a', 'badge'], expect.stringContaining('items: 1')])
  })

  test('a reader that only the browser has seen read', async () => {
    const badge = { render: (c: any) => c.state.getValue('open') && reading('items')(c) }
    const store = spyStore()
    const [one, two] = [1, 2].map(() => openServer({ a: setItems, badge }, { store }).browser('ann'))
    expect(await one!.text('/?badge.open=1')).toMatch(/data-portlet-window="badge"[^>]* data-reads="s"/)
    await two!.text('/')
    expect(idsOf(await two!.submit({ query: '&badge.open=1&hub-watch=badge:s' }))).toEqual(['a', 'badge'])
  })

  test('a reader that has a client, which gets no markup', async () => {
    const who = openServer({ a: setItems, badge: { render: reading('items') } }).browser()
    await who.text('/')
    expect((await who.submit({ query: '&hub-skip=badge' })).windows[1]).toEqual({ id: 'badge' })
  })
})

test('the end of a session affects every window', async () => {
  const action = (c: any) => (c.parameters.getValue('end') ? c.session.invalidate() : c.session.set('n', 1))
  const who = openServer({ a: { action }, b: {} }).browser()
  expect([idsOf(await who.submit()), idsOf(await who.submit({ fields: { end: '1' } }))]).toEqual([['a'], ['a', 'b']])
})

describe("an action's cookies", () => {
  test('reach its events and the renders that read the request, as the browser would send them', async () => {
    const show = (c: any) => `[${c.request.headers.get('cookie').split('; ').sort().join(' ')}]`
    const heard = vi.fn()
    const action = (c: any) => {
      c.setCookie('agreed', 'yes')
      c.setCookie('gone', '', { maxAge: 0 })
      c.setCookie('elsewhere', '1', { path: '/other' })
      c.publish('e')
    }
    const who = openServer({
      a: { action, events: { e: (c) => heard(show(c)) } },
      banner: { render: show },
      idle: {},
    }).browser()
    who.cookies.set('agreed', 'no').set('gone', '1').set('kept', '1')
    const reply = await who.submit()
    expect(heard.mock.calls).toEqual([['[agreed=yes kept=1]']])
    expect([idsOf(reply), reply.windows[1].markup]).toEqual([
      ['a', 'banner'],
      expect.stringContaining('[agreed=yes kept=1]'),
    ])
  })

  test.each(['language', 'login'])("load the page anew when the host's hook reads them: %s", async (name) => {
    const who = openServer(
      { a: { action: (c) => c.setCookie(name, 'de') } },
      { locale: (c) => getCookie(c, 'language') },
    ).browser()
    expect(await who.submit({ query: `&hub-page=${await who.stamp()}` })).toEqual({ hub: 1, redirect: '/' })
  })
})

test("after a logout, an app's reply holds none of the earlier user's windows", async () => {
  const secret = {
    roles: ['staff'],
    render: () => 'salaries',
    renderData: true,
    resource: () => new Response('salaries'),
  }
  const who = openServer({ a: { action: (c) => c.logout() }, secret }).browser('ann+staff')
  expect(await who.submit({ query: '&hub-show=secret' })).toEqual({ hub: 1, state: '', windows: [], user: '' })
})

describe('a refused form is not used up by', () => {
  async function refused() {
    const state = { isBroken: false, wait: undefined as undefined | (() => Promise<void>) }
    const render = async (c: any) => {
      if (state.isBroken) throw new Error('planned')
      await state.wait?.()
      return `[${c.form.getValue('text')}]`
    }
    const who = openServer({ a: { action: (c) => c.refuseForm({ text: 'No' }), render } }).browser()
    await who.post(ACTION, { text: 'typed' })
    return { who, state }
  }

  test.each([
    ['HEAD', { method: 'HEAD' }],
    ['a prefetch', { headers: { 'sec-purpose': 'prefetch;prerender' } }],
  ])('%s', async (_, init) => {
    const { who } = await refused()
    await who.text('/', init)
    expect([await who.window('/', 'a'), await who.window('/', 'a')]).toEqual(['[typed]', '[]'])
  })

  test("a render that fails, in a page or in the action's own reply", async () => {
    const { who, state } = await refused()
    for (const [text, request] of [
      ['typed', () => who.text('/')],
      ['again', () => who.submit({ fields: { text: 'again' } })],
    ] as const) {
      state.isBroken = true
      await request()
      state.isBroken = false
      expect(await who.window('/', 'a')).toBe(`[${text}]`)
    }
  })

  test('a slow page that has shown an older one', async () => {
    const { who, state } = await refused()
    state.wait = async () => {
      state.wait = undefined
      await who.post(ACTION, { text: 'newer' })
    }
    expect([await who.window('/', 'a'), await who.window('/', 'a')]).toEqual(['[typed]', '[newer]'])
  })
})
