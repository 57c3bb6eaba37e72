import type { Hono } from 'hono'
import { getCookie } from 'hono/cookie'
import { html } from 'hono/html'
import { expect, it, vi } from 'vitest'
import { spyStore } from '../../hub-server/state/lab.js'
import { openLine } from '../../support/line.js'
import { chooseFile, notes, showing, uploader } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, serveSite, useBrowser } from '../../support/tab.js'

const { open, openTab } = useBrowser()
const ALERT = `${frameOf('a')} .portlet-alert`
const user = (c: any) => ({ id: getCookie(c, 'user') ?? 'ann', roles: [] })

it.each([1, 3])('one click whose reply is lost %i times runs once, and shows its result', async (repliesToLose) => {
  const ran = vi.fn()
  const line = await openLine((await serveSite({ a: notes(ran) })).port)
  const tab = await openTab(`${line.origin}/portal/page`)
  line.repliesToLose = repliesToLose
  await tab.type('#a-text', 'paid\n')
  await tab.shows('#a-saved', 'paid')
  expect([ran.mock.calls.length, await tab.text(ALERT), line.repliesToLose <= 0]).toEqual([1, '', true])
})

it('after a time-out, a second click gets the first outcome', async () => {
  const gate = createGate()
  const ran = vi.fn(gate.pass)
  const { tab } = await open({ a: notes(ran) }, { limits: { operationMs: 1000 } })
  await tab.type('#a-text', 'paid\n')
  await eventually(() => tab.text(ALERT)).not.toBe('')
  gate.open()
  await tab.click('#a-save')
  await tab.shows('#a-saved', 'paid')
  expect(ran).toHaveBeenCalledOnce()
})

it.each([
  ['has run is not sent again', true, 1],
  ['never arrived is sent again', false, 2],
])('an upload that %s', async (_, arrives, copies) => {
  const sizes: number[] = []
  const host = (app: Hono) =>
    app.post('*', async (c, next) => {
      const isFirst = sizes.push((await c.req.arrayBuffer()).byteLength) === 1
      if (arrives || !isFirst) await next()
      if (isFirst) c.res = c.text('Bad gateway', 502)
    })
  const { tab } = await open({ a: uploader() }, { host })
  await tab.read(chooseFile('film.bin', 1e6))
  await tab.click('#send')
  await tab.shows('#received', 'film.bin 1000000')
  expect([sizes.length, sizes.filter((size) => size > 1e6).length]).toEqual([copies + 1, copies])
})

it('a server that is unsure has the user check, keeps the text, and runs the next click', async () => {
  let posts = 0
  const host = (app: Hono) => app.post('*', async (c, next) => (posts++ ? next() : c.text('Bad gateway', 502)))
  const { tab } = await open({ a: notes() }, { host, store: spyStore() })
  await tab.type('#a-text', 'paid\n')
  await tab.shows(ALERT, "It isn't known whether that went through. Check before trying again.")
  await tab.click('#a-save')
  await tab.shows('#a-saved', 'paid')
})

it('two native submits of one form, while the first runs, run once', async () => {
  const gate = createGate()
  const ran = vi.fn(gate.pass)
  const { tab, site } = await open({ a: notes(ran) }, { user })
  await tab.type('#a-text', 'paid')
  await tab.read(`for (const ms of [0, 500]) setTimeout(() => document.forms[0].submit(), ms)`)
  await eventually(() => site.requests).toEqual(['page', 'action', 'action'])
  await new Promise((resume) => setTimeout(resume, 200))
  gate.open()
  await tab.shows('#a-saved', 'paid')
  expect(ran).toHaveBeenCalledOnce()
})

it.each(['the hub', 'the browser'])(
  "a form in another user's old tab, sent by %s, doesn't run and says why",
  async (sender) => {
    const ran = vi.fn()
    const { tab } = await open({ a: notes(ran) }, { user })
    await tab.type('#a-text', 'my account')
    await tab.read(`document.cookie = 'user=bob'`)
    if (sender === 'the hub') await tab.click('#a-save')
    else await tab.loading(() => tab.read('document.forms[0].submit()'))
    await eventually(() => tab.text(ALERT)).toContain('Another user has logged in')
    expect([ran.mock.calls, await tab.property('#a-text', 'value')]).toEqual([
      [],
      sender === 'the hub' ? 'my account' : '',
    ])
  },
)

it('a window that reads the shared session follows an action, in the same request', async () => {
  const a = showing((c) => html`<form method="post" action="${c.actionUrl()}"><button id="add">Add</button></form>`, {
    action: (c) => c.session.set('items', 1, 'application'),
  })
  const badge = showing((c) => html`<p id="badge">${c.session.get('items', 'application') ?? 0}</p>`)
  const watched: unknown[] = []
  const host = (app: Hono) =>
    app.post('*', (c, next) => {
      watched.push(c.req.query('hub-watch'))
      return next()
    })
  const { tab, site } = await open({ a, badge }, { host })
  await tab.click('#add')
  await tab.shows('#badge', '1')
  expect([site.requests, watched]).toEqual([['page', 'action'], ['badge:s']])
})

it('a submit whose replies were lost keeps its key through a refused form, and a second tab shares its session', async () => {
  const a = showing(
    (
      c,
    ) => html`<p id="orders">${c.session.get<string[]>('orders')?.join()}</p><b id="error">${c.form.getError('text')}</b>
      <form method="post" action="${c.actionUrl()}"><input id="text" name="text"></form>`,
    {
      action(c) {
        const text = c.parameters.getValue('text', '')
        if (text === 'bad') return c.refuseForm({ text: 'No' })
        c.session.set('orders', [...(c.session.get<string[]>('orders') ?? []), text])
      },
    },
  )
  const line = await openLine((await serveSite({ a })).port)
  const tab = await openTab(`${line.origin}/portal/page`)
  const send = (text: string, scope = 'document') =>
    tab.read(`${scope}.forms[0].text.value = '${text}'; ${scope}.forms[0].requestSubmit()`)
  line.repliesToLose = Infinity
  await send('apple')
  await eventually(() => tab.text(ALERT)).toContain('It may have arrived')
  line.repliesToLose = 0

  await tab.read(
    `new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), { id: 'other', src: location.href, onload }))).then(() => {})`,
  )
  await send('pear', 'other.contentDocument')
  await tab.until(`other.contentWindow.orders.textContent === 'apple,pear'`)
  await send('bad')
  await tab.shows('#error', 'No')
  await send('apple')
  await tab.shows('#error', '')
  expect(await tab.text('#orders')).toBe('apple,pear')
})
