import type { StandardSchemaV1 } from '@standard-schema/spec'
import { type } from 'arktype'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import * as z3 from 'zod/v3'
import { openLab } from '../state/lab.js'

const bind = (schema: StandardSchemaV1, body: string): Promise<any> =>
  openLab()
    .browser()
    .action((c) => c.bind(schema), { body: new URLSearchParams(body) })

const zodSchemas = (z: any) => ({
  order: z.object({
    address: z.object({ city: z.string().min(1) }),
    items: z.array(z.object({ qty: z.number().min(1), gift: z.boolean(), tags: z.array(z.string()) })),
  }),
  optional: z.object({
    n: z.number().optional(),
    email: z.string().email().optional(),
    day: z.date().optional(),
    size: z.enum(['s', 'm']).optional(),
    address: z.object({ city: z.string().min(1), zip: z.number() }).optional(),
  }),
  nullable: z.object({
    n: z.number().nullable(),
    email: z.string().email().nullable(),
    day: z.date().nullable(),
    size: z.enum(['s', 'm']).nullable(),
  }),
  typed: z.object({
    day: z.date(),
    level: z.nativeEnum({ Low: 1, High: 2 }),
    either: z.union([z.literal(1), z.literal(2)]),
    big: z.bigint(),
    options: z.object({ mail: z.boolean(), post: z.boolean() }),
  }),
  dotted: z
    .object({
      'user.name': z.string(),
      notify: z.boolean(),
      'notify.to': z.string().optional(),
      items: z.array(z.object({ qty: z.number() })),
    })
    .strict(),
  byKey: z.object({ qty: z.record(z.string(), z.number()) }),
  variant: z.object({
    pay: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal(1), sum: z.number() }),
      z.object({ kind: z.literal(2) }),
    ]),
  }),
})

const email = v.pipe(v.string(), v.email())
const city = v.pipe(v.string(), v.minLength(1))

const LIBRARIES: Record<string, Record<keyof ReturnType<typeof zodSchemas>, StandardSchemaV1>> = {
  'Zod 4': zodSchemas(z),
  'Zod 3': zodSchemas(z3),
  Valibot: {
    order: v.object({
      address: v.object({ city }),
      items: v.array(
        v.object({ qty: v.pipe(v.number(), v.minValue(1)), gift: v.boolean(), tags: v.array(v.string()) }),
      ),
    }),
    optional: v.object({
      n: v.optional(v.number()),
      email: v.optional(email),
      day: v.exactOptional(v.date()),
      size: v.optional(v.picklist(['s', 'm'])),
      address: v.optional(v.object({ city, zip: v.number() })),
    }),
    nullable: v.object({
      n: v.nullable(v.number()),
      email: v.nullable(email),
      day: v.nullable(v.date()),
      size: v.nullable(v.picklist(['s', 'm'])),
    }),
    typed: v.object({
      day: v.date(),
      level: v.picklist([1, 2]),
      either: v.union([v.literal(1), v.literal(2)]),
      big: v.bigint(),
      options: v.object({ mail: v.boolean(), post: v.boolean() }),
    }),
    dotted: v.strictObject({
      'user.name': v.string(),
      notify: v.boolean(),
      'notify.to': v.optional(v.string()),
      items: v.array(v.object({ qty: v.number() })),
    }),
    byKey: v.object({ qty: v.record(v.string(), v.number()) }),
    variant: v.object({
      pay: v.variant('kind', [v.object({ kind: v.literal(1), sum: v.number() }), v.object({ kind: v.literal(2) })]),
    }),
  },
  ArkType: {
    order: type({
      address: { city: 'string > 0' },
      items: type({ qty: 'number >= 1', gift: 'boolean', tags: 'string[]' }).array(),
    }),
    optional: type({
      'n?': 'number',
      'email?': 'string.email',
      'day?': 'Date',
      'size?': "'s' | 'm'",
      'address?': { city: 'string > 0', zip: 'number' },
    }),
    nullable: type({ n: 'number | null', email: 'string.email | null', day: 'Date | null', size: "'s' | 'm' | null" }),
    typed: type({
      day: 'Date',
      level: '1 | 2',
      either: '1 | 2 | 3',
      big: 'bigint',
      options: { mail: 'boolean', post: 'boolean' },
    }),
    dotted: type({
      '+': 'reject',
      'user.name': 'string',
      notify: 'boolean',
      'notify.to?': 'string',
      items: type({ qty: 'number' }).array(),
    }),
    byKey: type({ qty: { '[string]': 'number' } }),
    variant: type({ pay: [{ kind: '1', sum: 'number' }, '|', { kind: '2' }] }),
  },
}

const DAY = new Date('2026-03-01T00:00Z')

describe.each(Object.entries(LIBRARIES))('%s', (_, schemas) => {
  const binds = async (name: keyof typeof schemas, body: string, value: unknown) =>
    expect(await bind(schemas[name], body)).toEqual({ ok: true, value })
  const refused = async (name: keyof typeof schemas, body: string) =>
    Object.keys((await bind(schemas[name], body)).errors ?? {}).sort()

  test.each([
    'address.city=Bonn&items.0.qty=2&items.0.gift=on&items.1.qty=3&items.1.tags=a',
    'address[city]=Bonn&items[0][qty]=2&items[0].gift=on&items[1].qty=3&items[1].tags[]=a',
    'items.12.qty=3&items.12.tags.0=a&items.4.qty=2&items.4.gift=on&address.city=Bonn',
  ])('binds rows from %s', (body) =>
    binds('order', body, {
      address: { city: 'Bonn' },
      items: [
        { qty: 2, gift: true, tags: [] },
        { qty: 3, gift: false, tags: ['a'] },
      ],
    }),
  )

  test('gives errors by whole path, with the indexes that the form sent', async () => {
    expect(await refused('order', 'address.city=&items[0].qty=1&items[5].qty=0&items[7].qty=')).toEqual([
      'address.city',
      'items.5.qty',
      'items.7.qty',
    ])
    expect(await refused('order', '')).toEqual(['address.city'])
  })

  test('takes empty optional fields, and an optional group of them, for missing', async () => {
    await binds('optional', 'n=&email=&day=&size=&address.city=&address.zip=', {})
    expect(await refused('optional', 'n=x&email=x&day=x&size=x&address.city=&address.zip=5')).toEqual([
      'address.city',
      'day',
      'email',
      'n',
      'size',
    ])
  })

  test('takes empty and missing nullable fields for null', async () => {
    const nothing = { n: null, email: null, day: null, size: null }
    await binds('nullable', 'n=&email=&day=&size=', nothing)
    await binds('nullable', '', nothing)
    await binds('nullable', 'n=0&email=a@b.de&day=2026-03-01&size=s', { n: 0, email: 'a@b.de', day: DAY, size: 's' })
  })

  test('binds dates, enums of numbers, long integers and a group of unticked boxes', async () => {
    const value = { day: DAY, level: 2, either: 1, big: 12345678901234567891n, options: { mail: false, post: false } }
    await binds('typed', 'day=2026-03-01&level=2&either=1&big=12345678901234567891', value)
    expect(await refused('typed', 'day=2026-02-30&level=3&either=x&big=1.5')).toEqual(['big', 'day', 'either', 'level'])
    expect(await refused('typed', 'day=&level=&either=&big=')).toEqual(['big', 'day', 'either', 'level'])
  })

  test('leaves the names flat that the schema has with their dots', () =>
    binds('dotted', 'user.name=Ann&notify.to=me&items.0.qty=1', {
      'user.name': 'Ann',
      notify: false,
      'notify.to': 'me',
      items: [{ qty: 1 }],
    }))

  test('keeps the keys of a record', () => binds('byKey', 'qty.70412=2&qty.9=3', { qty: { 70412: 2, 9: 3 } }))

  test('binds a union by its number', () => binds('variant', 'pay.kind=1&pay.sum=9', { pay: { kind: 1, sum: 9 } }))

  test('refuses a far index and a deep name, and lets no name reach a prototype', async () => {
    expect((await bind(schemas.order, 'address.city=a&items.999999999.qty=1')).errors['']![0]).toContain('below 5000')
    expect((await bind(schemas.order, `address${'.a'.repeat(5000)}=1`)).errors['']![0]).toContain('10 levels')
    const names = [
      '__proto__.x',
      'address.__proto__.x',
      'address[__proto__][x]',
      'constructor.prototype.x',
      'address.constructor.prototype.x',
    ]
    const { value } = await bind(schemas.order, `address.city=a&${names.map((name) => `${name}=1`).join('&')}`)
    expect([({} as any).x, value.x, value.address.x, Object.assign({}, value.address).x]).toEqual(
      Array(4).fill(undefined),
    )
  })
})

test.each<[string, StandardSchemaV1, string, unknown]>([
  ['a record of dotted keys', z.record(z.string(), z.string()), 'a.b=1&c[0]=2', { 'a.b': '1', 'c[0]': '2' }],
  ['unknown keys that pass through', z.looseObject({ a: z.string() }), 'a=1&b.c=2', { a: '1', 'b.c': '2' }],
  ["an image button's coordinates", z.object({ go: z.string().optional() }), 'go.x=1&go.y=2', {}],
  ['a stray name beside a box', z.object({ on: z.boolean() }), 'on.note=1', { on: false }],
  [
    'an empty text that the schema takes',
    z.object({ a: z.string().optional(), b: z.string().nullable() }),
    'a=&b=',
    { a: '', b: '' },
  ],
  ['a default for an empty number', z.object({ a: z.number().default(7) }), 'a=', { a: 7 }],
  [
    'a time without a zone, as UTC',
    z.object({ a: z.date() }),
    'a=2026-03-01T09:30',
    { a: new Date('2026-03-01T09:30Z') },
  ],
  ['a nullable coerced date', z.object({ a: z.coerce.date().nullable() }), 'a=', { a: null }],
  [
    'rows by key',
    z.object({ a: z.array(z.object({ n: z.number() })) }),
    'a.x.n=1&a.y.n=2',
    { a: [{ n: 1 }, { n: 2 }] },
  ],
  ['a record whose keys look like rows', z.object({ a: z.record(z.string(), z.string()) }), 'a.0=x', { a: { 0: 'x' } }],
])('%s', async (_, schema, body, value) => expect(await bind(schema, body)).toEqual({ ok: true, value }))

test.each<[string, StandardSchemaV1]>([
  ['a coerced date', z.object({ a: z.coerce.date('Wrong') })],
  ['a coerced date in Zod 3', z3.object({ a: z3.coerce.date({ errorMap: () => ({ message: 'Wrong' }) }) })],
  ['a coerced text', z.object({ a: z.coerce.string().min(1, 'Wrong') })],
  ['a text', z.object({ a: z.string('Type').min(1, 'Wrong') })],
  [
    'a date that a rule needs',
    z.object({ a: z.date('Type').optional() }).refine(({ a }) => a, { path: ['a'], error: 'Wrong' }),
  ],
])('%s that is empty gets its own message', async (_, schema) =>
  expect(await bind(schema, 'a=')).toEqual({ ok: false, errors: { a: ['Wrong'] } }),
)
