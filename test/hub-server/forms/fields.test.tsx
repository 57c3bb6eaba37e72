/** @jsxImportSource hono/jsx */
import { html } from 'hono/html'
import { definePortlet, type Form, type Markup } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { openLab } from '../state/lab.js'

const Order = z.object({
  title: z.string().min(1, 'needsTitle'),
  note: z.string().optional(),
  due: z.date().nullable(),
  level: z.literal([1, 2]),
  gift: z.boolean().default(true),
  tags: z.array(z.enum(['a', 'b'])).default(['a']),
  items: z.array(z.object({ qty: z.number().min(1, 'Too few') })).min(1, 'Add an item'),
})
type Order = z.input<typeof Order>

const STORED: Order = {
  title: '"<Tea>',
  note: '\nFirst',
  due: new Date('2026-03-01'),
  level: 2,
  gift: true,
  tags: ['b'],
  items: [{ qty: 1 }, { qty: 2 }],
}

const allFields = (form: Form<Order>) => [
  form.input('title', 'Title'),
  form.textarea('note', 'Note'),
  form.input('due', 'Due', { type: 'date' }),
  form.select('level', 'Level', { 1: 'Low', 2: 'High' }),
  form.checkbox('gift', 'Gift'),
  form.choices('tags', 'Tags', ['a', 'b'], { multiple: true }),
  form.rows('items', 'Items', (row) => row.input('qty', 'Quantity')),
]

async function open(markup: (form: Form<Order>) => Markup | Promise<Markup>) {
  const saved: Order[] = []
  const page = await openPage(
    definePortlet({
      name: 'order',
      messages: { en: { needsTitle: 'Enter a title' } },
      render: (c) => markup(c.formFor(Order, STORED)),
      async action(c) {
        const form = await c.bind(Order)
        if (form.ok) saved.push(form.value)
      },
    }),
  )
  const all = (selector: string) => [...page.element().querySelectorAll<HTMLInputElement>(selector)]
  return { page, saved, all, rows: () => all('[name$=qty]').map(({ name, value }) => `${name}=${value}`) }
}

describe.each([
  ['html', (form: Form<Order>) => html`<form ${form.attributes}>${allFields(form)}<button>Save</button></form>`],
  [
    'JSX',
    (form: Form<Order>) => (
      <form {...form.attributes}>
        {allFields(form)}
        <button type="submit">Save</button>
      </form>
    ),
  ],
])('in %s', (_, markup) => {
  test('a record comes back as it was', async () => {
    const { page, saved } = await open(markup)
    await page.click('Save')
    expect(saved).toEqual([{ ...STORED, note: '\r\nFirst' }])
    expect(page.html).toContain('>\n\nFirst</textarea>')
  })

  test("what was cleared stays cleared, against the record and the schema's defaults", async () => {
    const { page, saved, all } = await open(markup)
    await page.submit({ title: '', due: '', gift: [], tags: [] })
    expect([all('[checked]'), all('[name=due]')[0]!.value]).toEqual([[], ''])
    await page.submit({ title: 'New' })
    expect(saved).toMatchObject([{ title: 'New', due: null, gift: false, tags: [] }])
  })

  test('an error is translated, and tied to its field', async () => {
    const { page, all } = await open(markup)
    await page.submit({ title: '', 'items.1.qty': '0' })
    const described = all('[aria-invalid=true]').map((field) => [
      all(`label[for="${field.id}"]`)[0]!.textContent,
      all(`[id="${field.getAttribute('aria-describedby')}"]`)[0]!.textContent,
    ])
    expect(described).toEqual([
      ['Title', 'Enter a title'],
      ['Quantity', 'Too few'],
    ])
    expect(all('[autofocus]').map(({ name }) => name)).toEqual(['title'])
  })
})

test('rows come and go with no save and no errors, and keep what was typed', async () => {
  const { page, saved, rows } = await open((form) => html`<form ${form.attributes}>${allFields(form)}</form>`)
  await page.submit({ title: '', 'items.1.qty': '7' }, { button: 'Remove' })
  expect([rows(), page.text().includes('Enter a title')]).toEqual([['items.1.qty=7'], false])
  await page.click('Remove')
  await page.submit({ title: 'Tea' })
  expect([rows(), page.text().includes('Add an item')]).toEqual([[], true])
  await page.click('Add a row')
  expect(rows()).toEqual(['items.0.qty='])
  await page.submit({ 'items.0.qty': '4' }, { button: 'Add a row' })
  await page.submit({ 'items.1.qty': '5' })
  expect(saved).toMatchObject([{ items: [{ qty: 4 }, { qty: 5 }] }])
})

test('a field serves markup of your own', async () => {
  const { page, all } = await open((form) => {
    const [title, gift] = [form.field('title'), form.field('gift')]
    return html`<form ${form.attributes}><input ${title.attributes} value="${title.value}">${<input {...gift.attributes} type="checkbox" checked={gift.checked} />}</form>`
  })
  expect(all('input').map((input) => input.outerHTML)).toEqual([
    expect.stringMatching(/^<input id="order-title" name="title" value="&quot;(<|&lt;)Tea(>|&gt;)">$/),
    '<input id="order-gift" name="gift" type="checkbox" checked="">',
  ])
  await page.submit({ title: '', gift: [] })
  expect([all('[checked]').length, all('[aria-describedby=order-title-error]').length]).toEqual([0, 1])
})

test('of several forms, only the refused one shows what was typed', async () => {
  const Name = z.object({ name: z.string().min(3, 'Too short') })
  const page = await openPage(
    definePortlet({
      name: 'names',
      render: (c) =>
        [
          ['rename', 1],
          ['rename', 2],
          ['copy', 2],
        ].map(([name, id]) => {
          const form = c.formFor(Name, { name: `Name ${id}` }, { name: `${name}`, actionParameters: { id } })
          return html`<form ${form.attributes}>${form.input('name', 'Name')}<button>${name} ${id}</button></form>`
        }),
      action: (c) => c.bind(Name),
    }),
  )
  await page.submit({ name: 'x' }, { button: 'rename 2' })
  const inputs = [...page.element().querySelectorAll('input')]
  expect(inputs.map((input) => [input.value, input.getAttribute('aria-invalid')])).toEqual([
    ['Name 1', null],
    ['x', 'true'],
    ['Name 2', null],
  ])
  expect(new Set(inputs.map(({ id }) => id)).size).toBe(3)
})

test('c.form finds errors and values under either spelling, and omit covers nested paths', async () => {
  const schema = z.object({
    tags: z.array(z.enum(['a'], 'No tag')),
    items: z.array(z.object({ qty: z.number('No number') })),
  })
  const who = openLab().browser()
  const body = new URLSearchParams(
    'tags=a&tags=b&items[3].qty=x&items[3].pin=1&card[cvc]=2&card.x.y=3&user.password=4&user.name=5&keys.k.pin=6',
  )
  await who.action((c) => c.bind(schema, { omit: ['items.pin', 'card', 'user.password', 'keys.*.pin'] }), { body })
  const form = await who.render((c) => c.form)
  expect(form.errors).toEqual({ tags: ['No tag'], 'items.3.qty': ['No number'] })
  expect(
    ['tags', 'tags[]', 'tags.1', 'tags.0', 'items', 'items[3].qty', 'items.3.qty', 'item', ''].map(form.getError),
  ).toEqual([
    ...['No tag', 'No tag', 'No tag', undefined],
    ...['No number', 'No number', 'No number', undefined, undefined],
  ])
  const names = [
    'items.3.qty',
    'items[3].qty',
    'items.3.pin',
    'card.cvc',
    'card.x.y',
    'user.password',
    'user.name',
    'keys.k.pin',
  ]
  expect(names.map((name) => form.getValue(name))).toEqual(['x', 'x', '', '', '', '', '5', ''])
  expect(form.getRows('items', 1)).toEqual([3])
})

describe('readState', () => {
  const Query = z.object({ page: z.int().min(1).default(1), tags: z.array(z.string()), from: z.date().optional() })
  const read = (query: string, schema: z.ZodType = Query) =>
    openLab()
      .browser()
      .render((c) => c.readState(schema), { url: `/?${query}&` })

  test.each([
    ['', { page: 1, tags: [] }],
    ['a.page=3&a.tags=x&a.from=2026-03-01', { page: 3, tags: ['x'], from: new Date('2026-03-01') }],
    ['a.page=-1&a.tags=x&a.from=never', { page: 1, tags: ['x'] }],
    ['a.page=*null&a.tags=*none&a.tags.999999.x=1', { page: 1, tags: [] }],
  ])('reads "%s"', async (query, value) => expect(await read(query)).toEqual(value))

  test('says what a schema lacks', async () => {
    await expect(read('', z.object({ id: z.string() }))).rejects.toThrow('give "id" a default')
    await expect(
      read(
        '',
        Query.refine(async () => true),
      ),
    ).rejects.toThrow('not async')
  })
})

test.each([[null], [9]])('a select keeps the value %s, which is none of its choices', async (owner) => {
  const Task = z.object({ owner: z.number().nullable() })
  let bound: unknown
  const page = await openPage({
    name: 'task',
    render(c) {
      const form = c.formFor(Task, { owner })
      return html`<form ${form.attributes}>${form.select('owner', 'Owner', { 1: 'Ann' })}</form>`
    },
    action: async (c) => (bound = await c.bind(Task)),
  })
  await page.submit()
  expect(bound).toEqual({ ok: true, value: { owner } })
})
