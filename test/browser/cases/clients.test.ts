import { join } from 'node:path'
import type { Hono } from 'hono'
import { html } from 'hono/html'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { definePortlet, type PortletDefinition } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { bundle } from '../../support/bundle.js'
import { extractExamples } from '../../support/examples.js'
import { createGate, eventually, frameOf, type SiteOptions, useBrowser } from '../../support/tab.js'
import { javaScript, pageLoads } from '../../support/updates.js'

const { open } = useBrowser()

/** It notes each run and each end, and keeps its context in `window[id]`. */
const CLIENT = `export default (context) => {
  const { element, $data, signal } = context
  const id = element.parentElement.dataset.portletWindow
  const note = (text) => (window.log ??= []).push(id + ' ' + text)
  window[id] = context
  note('runs on ' + element.querySelector('h3').textContent)
  const output = element.appendChild(document.createElement('output'))
  $data.subscribe((data) => (output.textContent = JSON.stringify(data)))
  signal.addEventListener('abort', () => note('ends'))
}`

const Count = z.object({ by: z.number().min(1, 'Too few'), rows: z.array(z.object({ n: z.number() })) })

const counter = (more: Partial<PortletDefinition> = {}) =>
  definePortlet({
    name: 'counter',
    client: '/client.js',
    modes: ['edit'],
    publicParameters: ['q'],
    data: (c) => [c.state.getValue('q') ?? '', c.session.get('count') ?? 0],
    render: (
      c,
    ) => html`<h3>${c.state.portletMode}</h3><a class="link" href="${c.renderUrl({ parameters: { q: '</script>' } })}">Link</a>
      <form method="post" action="${c.actionUrl()}"><input name="by"><b>${c.form.getError('by')}</b></form>`,
    async action(c) {
      const form = await c.bind(Count)
      if (form.ok)
        c.session.set('count', (c.session.get<number>('count') ?? 0) + form.value.by + form.value.rows.length)
    },
    ...more,
  })

async function openCounter(
  more?: Partial<PortletDefinition>,
  { host, ...options }: SiteOptions & { query?: string } = {},
) {
  const serveClient = (app: Hono) => {
    host?.(app)
    app.get('/client.js', () => javaScript(CLIENT))
  }
  const { tab, site } = await open({ a: counter(more) }, { ...options, host: serveClient })
  return {
    tab,
    site,
    shows: (...data: unknown[]) => tab.shows('output', JSON.stringify(data)),
    log: () => eventually(() => tab.look('window.log')),
  }
}

test('runs for each window, under a nonce, and an update changes the data alone', async () => {
  const host = (app: Hono) =>
    app
      .use(secureHeaders({ contentSecurityPolicy: { scriptSrc: [NONCE] } }))
      .get('/client.js', () => javaScript(CLIENT))
  const portlet = counter()
  const { tab, site } = await open({ a: portlet, b: portlet }, { host })
  await tab.shows(`${frameOf('b')} output`, '["",0]')
  await tab.click('.link')
  await tab.shows(`${frameOf('b')} output`, '["</script>",0]')
  await tab.type('[name=by]', '2\n')
  await tab.shows('output', '["</script>",2]')
  await tab.read('history.back()')
  await tab.shows('output', '["",2]')
  expect([await tab.read('log.sort()'), site.requests, tab.errors]).toEqual([
    ['a runs on view', 'b runs on view'],
    ['page', 'refresh', 'action', 'refresh'],
    [],
  ])
})

test('ends and runs again for another mode and for refresh(), with none of its old listeners', async () => {
  const { tab, site, shows, log } = await openCounter()
  await shows('', 0)
  await tab.read(
    `window.first = a.element; a.portlet.addEventListener('ping', () => log.push('heard')); a.portlet.addEventListener('portlet.onStateChange', () => {})`,
  )
  await tab.click('[data-state=minimized]')
  await tab.click('[data-state=normal]')
  await tab.click('[data-mode=edit]')
  await log().toEqual(['a runs on view', 'a ends', 'a runs on edit'])
  await tab.read('a.portlet.refresh()')
  await log().toHaveLength(5)
  expect([await tab.read(`[a.portlet.dispatchClientEvent('ping', 1), first.isConnected]`), pageLoads(site)]).toEqual([
    [0, false],
    1,
  ])
})

test('submit waits its turn, gives the errors, and resolves with the new data', async () => {
  const { tab, shows, log } = await openCounter()
  await shows('', 0)
  const results =
    await tab.read(`Promise.all([{ by: 1, rows: [{ n: 1 }, { n: 2 }] }, { by: 0, rows: [{ n: 'x' }] }, { by: 4 }]
    .map((fields) => a.portlet.submit('default', fields))).then((results) => [...results, a.$data.get()])`)
  const errors = { by: ['Too few'], 'rows.0.n': [expect.any(String)] }
  expect(results).toEqual([{ ok: true, errors: {} }, { ok: false, errors }, { ok: true, errors: {} }, ['', 7]])
  await log().toEqual(['a runs on view'])
  await tab.read(`a.portlet.submit('default', { by: 0 })`)
  await tab.loading(() => tab.read('location.reload()'))
  expect(await tab.text('b')).toBe('')
})

test("a refused form of the window's own gets markup with its errors, until it goes through", async () => {
  const { tab, shows } = await openCounter()
  await shows('', 0)
  await tab.type('[name=by]', '0\n')
  await tab.shows('b', 'Too few')
  await tab.type('[name=by]', '1\n')
  await shows('', 1)
  await tab.shows('b', '')
})

test('data that is slow or fails holds nothing up, and the latest wins', async () => {
  const gate = createGate()
  async function data(c: any) {
    const q = c.state.getValue('q')
    if (q === 'slow') await gate.pass()
    if (q === 'bad') throw new Error('Failed')
    return [q]
  }
  const { tab, shows, log } = await openCounter({ data })
  const set = (q: string) => tab.read(`a.portlet.updateState((state) => state.setValue('q', '${q}'))`)
  await shows(null)
  await set('slow')
  await gate.reached
  await set('quick')
  await shows('quick')
  gate.open()
  await set('bad')
  await tab.shows('.portlet-alert', "That didn't work.")
  await shows('quick')
  await log().toHaveLength(1)
})

test('a client without data costs no request', async () => {
  const { tab, site, log } = await openCounter({ data: undefined })
  await log().toHaveLength(1)
  await tab.read(
    `a.portlet.updateState((state) => state.setValue('q', '1')).then(() => a.portlet.submit('default', { by: 1 }))`,
  )
  expect(site.requests).toEqual(['page', 'action'])
})

test('a module that fails to come leaves an ordinary window, and gets another try', async () => {
  let calls = 0
  const host = (app: Hono) =>
    app.get('/client.js', (c, next) => (calls++ ? next() : Promise.resolve(c.text('Down', 503))))
  const { tab, shows } = await openCounter({}, { host })
  await tab.shows('.portlet-alert', "That didn't work.")
  await tab.click('.link')
  await shows('</script>', 0)
})

test('starts in a window that comes late or minimized', async () => {
  const render = async () => {
    await new Promise((resolve) => setTimeout(resolve, 100))
    return html`<h3>late</h3>`
  }
  await (await openCounter({ render }, { limits: { slowWindowMs: 1 } })).shows('', 0)
  const { tab, shows } = await openCounter({}, { query: '?a:state=minimized' })
  await tab.click('[data-state=normal]')
  await shows('', 0)
})

describe("the manual's clients", () => {
  const { folder, load, compile } = extractExamples('docs/clients.md')

  test('compile', () => expect(compile()).toBe(''), 120_000)

  async function openPeople(file: string) {
    const code = await bundle({ entryPoints: [join(folder, file)] })
    const gate = createGate()
    const host = (app: Hono) =>
      app
        .get('/assets/people.js', () => javaScript(code))
        .post('/portal/page', async (_, next) => {
          await gate.pass()
          await next()
        })
    return { gate, ...(await open({ people: (await load('people.ts')).people }, { host })) }
  }

  test('plain', async () => (await openPeople('people-plain.ts')).tab.shows('.portlet-body', '3 people'))

  test.each([
    ['people-react.tsx', 'Bar'],
    ['people-vue.ts', 'Nik'],
  ])('%s loses no keystroke while the hub is busy', async (file, name) => {
    const { tab, gate } = await openPeople(file)
    await tab.until(`document.querySelector('input')`)
    await tab.type('input', name)
    await tab.click('.portlet-body button')
    await gate.reached
    await tab.type('input', 'abcde')
    gate.open()
    await tab.type('input', 'fghij')
    await eventually(tab.query).toBe(`?people.q=${name}abcdefghij`)
    expect(await tab.property('input', 'value')).toBe(`${name}abcdefghij`)
    await tab.read(
      `portlet.register('people').then((other) => other.updateState((state) => state.setValue('q', '${name}')))`,
    )
    await tab.shows('output', name)
    expect([await tab.property('input', 'value'), tab.errors]).toEqual([name, []])
  })
})
