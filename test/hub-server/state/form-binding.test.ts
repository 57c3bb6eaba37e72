import type { StandardSchemaV1 } from '@standard-schema/spec'
import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import * as v from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { openLab, openPortal, spyStore } from './lab.js'

const bind = (schema: StandardSchemaV1, body: string | Blob) =>
  openLab()
    .browser()
    .action((c) => c.bind(schema), { body: typeof body === 'string' ? new URLSearchParams(body) : body })

describe('binding', () => {
  const strings = v.array(v.string())

  test.each<[string, v.GenericSchema, string, unknown]>([
    ['text', v.string(), 'f=12', '12'],
    ['transformed text', v.pipe(v.string(), v.trim(), v.transform(Number)), 'f=+12+', 12],
    ['an optional field', v.optional(v.string()), '', undefined],
    ['a default', v.optional(v.string(), 'x'), '', 'x'],
    ['a repeated field', strings, 'f=a&f=b', ['a', 'b']],
    ['a list of one', strings, 'f=a', ['a']],
    ['a list of none', strings, '', []],
    ['an optional list of one', v.optional(strings), 'f=a', ['a']],
    ['a name with brackets', v.any(), 'f[]=a', ['a']],
    ['a list of one number', v.array(v.number()), 'f=1', [1]],
    ['a ticked box', v.boolean(), 'f=on', true],
    ['a cleared box', v.boolean(), '', false],
    ['a box that must be ticked', v.literal(true), 'f=yes', true],
    ['a box after its hidden field', v.boolean(), 'f=false&f=true', true],
    ['that hidden field alone', v.boolean(), 'f=false', false],
    ['a number', v.pipe(v.number(), v.maxValue(0)), 'f=-1.5', -1.5],
    ['an optional number left empty', v.optional(v.number()), 'f=', undefined],
  ])('%s', async (_, f, body, expected) => {
    expect(await bind(v.object({ f }), body)).toEqual({ ok: true, value: { f: expected } })
  })

  test.each<[string, v.GenericSchema, string]>([
    ['missing text', v.string('Wrong'), ''],
    ['repeated text', v.string('Wrong'), 'f=a&f=b'],
    ['an empty number', v.number('Wrong'), 'f='],
    ['a hexadecimal number', v.number('Wrong'), 'f=0x10'],
    ['a box that had to be ticked', v.literal(true, 'Wrong'), ''],
    ['an empty list', v.pipe(strings, v.nonEmpty('Wrong')), ''],
    ["a list's item", v.array(v.picklist(['a'], 'Wrong')), 'f=b'],
    ['a missing file', v.file('Wrong'), ''],
  ])("%s gets the field's own message", async (_, f, body) => {
    expect(await bind(v.object({ f }), body)).toEqual({ ok: false, errors: { f: ['Wrong'] } })
  })

  test('files bind as File, and an empty file input as nothing', async () => {
    // By hand, since Node's FormData leaves out the empty file name that browsers send.
    const part = (name: string, file = `${name}.txt`) =>
      `--b\r\ncontent-disposition: form-data; name="${name}"; filename="${file}"\r\ncontent-type: application/octet-stream\r\n\r\n${file}\r\n`
    const parts = [part('one'), part('list'), part('two'), part('two'), part('empty', ''), '--b--']
    const body = new Blob(parts, { type: 'multipart/form-data; boundary=b' })
    const file = v.pipe(
      v.file(),
      v.transform(({ name }) => name),
    )
    const schema = v.object({ one: file, list: v.array(file), two: v.array(file), empty: v.optional(file) })
    const value = { one: 'one.txt', list: ['list.txt'], two: ['two.txt', 'two.txt'] }
    expect(await bind(schema, body)).toEqual({ ok: true, value })
  })

  test("the action's name is no field, and the parameters stay as they came", () =>
    openLab()
      .browser()
      .action(
        async (c) => {
          expect(await c.bind(v.strictObject({ f: v.array(v.number()) }))).toEqual({ ok: true, value: { f: [1, 2] } })
          expect(c.parameters.getValues('f')).toEqual(['1', '2'])
        },
        { body: new URLSearchParams('javax.portlet.action=save&f=1&f=2') },
      ))

  test('an async check of the whole form reports under the empty name', async () => {
    const schema = v.pipeAsync(
      v.object({}),
      v.checkAsync(async () => false, 'Taken'),
    )
    expect(await bind(schema, '')).toEqual({ ok: false, errors: { '': ['Taken'] } })
  })

  test('any Standard Schema will do, runs once if it needs no conversion, and may use any name', async () => {
    const validate = vi.fn(() => ({ issues: ['One', 'Two'].map((message) => ({ message, path: ['__proto__'] })) }))
    const binding: any = await bind({ '~standard': { version: 1, vendor: 'own', validate } }, '__proto__=x')
    expect(JSON.stringify([binding.errors, validate.mock.calls])).toBe(
      '[{"__proto__":["One","Two"]},[[{"__proto__":"x"}]]]',
    )
  })

  test('anything else is refused', () => expect(bind({} as never, '')).rejects.toThrow('takes a Standard Schema'))
})

describe('a refused form', () => {
  const schema = v.object({ email: v.pipe(v.string(), v.email('Not an address')) })
  const signUp = definePortlet({
    name: 'signUp',
    cache: { seconds: -1, scope: 'public' },
    action: (c) => c.bind(schema, { omit: ['password', 'pins'] }),
    render: ({ form, actionUrl }) =>
      html`<form method="post" action="${actionUrl()}">
        <input name="email" value="${form.getValue('email', 'default')}"><input name="password"><button>Go</button>
      </form>${form.getError('email')}`,
  })
  const ACTION = '?hub-window=a&hub-do=action'
  const open = (store = spyStore()) =>
    openPortal({ store, pages: [{ path: '/:id', windows: { a: signUp, b: signUp } }] }).visitor

  test('reaches the next render without JavaScript, once, and not through the URL', async () => {
    const page = await openPage(signUp)
    await page.submit({ email: '"><typed>' })
    expect([page.url, page.text()]).toEqual(['/', 'Go Not an address'])
    expect(page.element().querySelector('input')!.value).toBe('"><typed>')
    await page.goto('/')
    expect([page.text(), page.element().querySelector('input')!.value]).toEqual(['Go', 'default'])
  })

  test("is in the hub's reply, which needs no session for it", async () => {
    const who = open()()
    const response = await who.post(`/1${ACTION}&hub-reply=markup`, { 'hub-call': '{}', email: 'typed' })
    expect((await response.json()).windows[0].markup).toMatch(/value="typed".*Not an address/s)
    expect(who.sessionId).toBeUndefined()
  })

  test('waits for a render of that window at that address, in that browser', async () => {
    const visitor = open()
    const who = visitor()
    await who.post(`/1${ACTION}&hub-reply=state`, { 'hub-call': '{}', email: 'typed' })
    expect(await visitor().text('/1')).not.toContain('typed')
    for (const url of ['/2', '/1?a:state=minimized', '/1?hub-do=refresh&hub-show=b'])
      expect(await who.text(url)).not.toContain('typed')
    expect(await who.text('/1?hub-do=refresh&hub-show=a')).toContain('typed')
    expect(await visitor().text('/1')).not.toContain('typed')
  })

  test('is cleared by a good one', async () => {
    const who = open()()
    await who.post(`/1${ACTION}`, { email: 'typed' })
    await who.post(`/1${ACTION}`, { email: 'a@example.com' })
    expect(await who.text('/1')).not.toContain('Not an address')
  })

  test('keeps omitted fields out of the store', async () => {
    const store = spyStore()
    await open(store)().post(`/1${ACTION}`, 'email=typed&password=hunter2&pins[]=hunter2')
    const written = JSON.stringify(store.write.mock.calls.map(([, changes]) => [...changes]))
    expect([written.includes('typed'), written.includes('hunter2')]).toEqual([true, false])
  })

  test("doesn't give a cleared box its default back", async () => {
    const who = openLab().browser()
    await who.action((c) => c.bind(schema), { body: new URLSearchParams('tags[]=a&tags[]=b') })
    const seen = await who.render(({ form }) => [
      form.getValue('box', 'on'),
      form.getValues('list', ['x']),
      form.getValues('tags'),
    ])
    expect(seen).toEqual(['', [], ['a', 'b']])
  })

  test("stays within the session's limit, however large it is and however many addresses the page has", async () => {
    const store = spyStore()
    const who = openLab({}, (a) => ({ store, pages: [{ path: '/:id', windows: { a } }] })).browser()
    const body = new URLSearchParams({ email: 'x'.repeat(1e6), fits: 'y'.repeat(2e5), name: 'short' })
    for (const url of ['/1', '/2', '/3'])
      await who.action((c) => c.bind(v.object({ email: v.pipe(v.string(), v.email()) })), { url, body })
    const [record] = await store.read([store.write.mock.calls[0]![0]])
    expect([...record!.entries].join().length).toBeLessThan(256 * 1024)
    const form = await who.render((c) => c.form, { url: '/3' })
    expect([form.getError('email'), form.getValue('name')]).toEqual([expect.stringContaining('Invalid email'), 'short'])
  })
})

test.each([
  ['1.50', 1.5],
  ['-0012e2', -1200],
  ['0.1', 0.1],
  ['0', 0],
  ['9007199254740992', 2 ** 53],
  ['9007199254740993', undefined],
  ['12345678901234567891', undefined],
  ['1e999', undefined],
  ['1e-999', undefined],
])('the text %s binds as the number %s, or is refused', async (amount, number) => {
  const binding = await openLab()
    .browser()
    .action((c) => c.bind(v.object({ amount: v.number() })), { body: new URLSearchParams({ amount }) })
  expect(binding.ok ? binding.value.amount : undefined).toBe(number)
})
