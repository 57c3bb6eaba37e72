import { html } from 'hono/html'
import { definePortlet, type PortalOptions } from 'portlet-hub/server'
import { afterEach, expect, test, vi } from 'vitest'
import { hostHooks } from '../../support/visitor.js'
import { openPortal } from '../state/lab.js'

const a = definePortlet({
  name: 'a',
  cache: { seconds: 60, scope: 'public' },
  render: () => 'A',
  async action(c) {
    const wish = (name: string) => c.parameters.getValue(name)
    if (wish('out')) await c.logout()
    c.flash(wish('text') ?? 'Saved', wish('level') as never)
    if (wish('event')) c.publish('news', wish('event'))
    if (wish('to')) c.redirect(wish('to')!)
    if (wish('fail')) throw new Error('Failed')
  },
})
const b = definePortlet({
  name: 'b',
  render: () => 'B',
  events: {
    news(c, how) {
      c.flash('Heard')
      if (how === 'fail') throw new Error('Failed')
    },
  },
})

function open(options: Partial<PortalOptions> = {}, login?: string) {
  const pages = [
    { path: '/', windows: { a, b } },
    { path: '/next', windows: { b } },
    { path: '/staff', roles: ['staff'], windows: { a } },
    { path: '/login', windows: { b } },
  ]
  const { visitor } = openPortal({ pages, ...hostHooks, onError() {}, ...options })
  const who = visitor(login)
  /** Each message, after the id of the last window that starts before it. */
  const shown = async (url: string, init?: RequestInit, reader = who) => {
    const page = await reader.text(url, init)
    return [...page.matchAll(/<p class="portlet-message" data-level="(\w+)" role="(\w+)">(.*?)<\/p>/g)].map(
      ({ 1: level, 2: role, 3: text, index }) =>
        [
          [...page.slice(0, index).matchAll(/data-portlet-window="(\w+)"/g)].at(-1)?.[1] ?? 'page',
          level,
          role,
          text,
        ].join(' '),
    )
  }
  return {
    who,
    visitor,
    shown,
    act: (fields: Record<string, string>, url = '/?') => who.post(`${url}&hub-window=a&hub-do=action`, fields),
  }
}

afterEach(() => vi.useRealTimers())

test('shows once, as text, in its window and to its user alone', async () => {
  const { act, shown, visitor } = open()
  await act({ text: '<b>', level: 'error', event: 'yes' })
  expect(await shown('/', {}, visitor())).toEqual([])
  expect(await shown('/')).toEqual(['a error alert &lt;b&gt;', 'b info status Heard'])
  expect(await shown('/')).toEqual([])
})

test("follows a redirect, and isn't used up by another tab, a HEAD, a prefetch or a refresh", async () => {
  const { act, shown, who } = open()
  await act({ to: '/next?x=1' })
  expect(await shown('/')).toEqual([])
  await who.fetch('/next', { method: 'HEAD' })
  await who.text('/next', { headers: { 'sec-purpose': 'prefetch' } })
  await who.text('/next?hub-do=refresh&hub-show=b')
  expect([await shown('/next'), await shown('/next')]).toEqual([['page info status Saved'], []])
})

test.each(['https://pay.example/', '/staff'])(
  'waits for the next page after a redirect to %s, but not for long',
  async (to) => {
    const { act, shown } = open()
    await act({ to })
    expect(await shown('/login')).toEqual(['page info status Saved'])
    await act({ to })
    vi.useFakeTimers({ now: Date.now() + 11 * 60_000, toFake: ['Date'] })
    expect(await shown('/login')).toEqual([])
  },
)

test('outlasts a logout from a guarded page', async () => {
  const { act, shown } = open({}, 'ann+staff')
  await act({ out: 'yes' }, '/staff?')
  expect(await shown('/login')).toEqual(['page info status Saved'])
})

test('goes with the handler that fails', async () => {
  const { act, shown } = open()
  await act({ fail: 'yes' })
  expect((await act({ level: 'loud' })).status).toBe(500)
  await act({ event: 'fail' })
  expect(await shown('/')).toEqual(['a info status Saved'])
})

test("is in the hub's reply, which needs no session for it", async () => {
  const { act, who } = open()
  const reply = await (await act({ 'hub-call': '{}' }, '/?hub-reply=markup')).json()
  expect([reply.messages, who.sessionId]).toEqual([[{ text: 'Saved', level: 'info', window: 'a' }], undefined])
})

test.each([
  [
    'places it',
    (page: any) => html`<html><head>${page.head}</head><body>${page.layout}<hr>${page.messages}</body></html>`,
    'b',
  ],
  [
    'has only windows',
    (page: any) => html`<html><head>${page.head}</head><body class="x">${page.window('b')}</body></html>`,
    'page',
  ],
])('shows in a template that %s', async (_, template, after) => {
  const { act, shown } = open({ template })
  await act({ to: '/next' })
  expect(await shown('/next')).toEqual([`${after} info status Saved`])
})

test('a session that shows none keeps the latest twenty', async () => {
  const { act, shown } = open()
  for (let count = 0; count < 30; count++) await act({ text: `${count}` })
  const messages = await shown('/')
  expect([messages.length, messages.includes('a info status 29')]).toEqual([20, true])
})
