import { createPortal, definePortlet, type PageDefinition, type PortalOptions } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'
import type { Visitor } from '../../support/visitor.js'
import { openPortal, spyStore } from '../state/lab.js'
import { columnsOf, edit, portlet } from './board.js'

const portlets = [
  portlet('a'),
  portlet('b'),
  portlet('c', { category: 'Tools', title: 'Café <c>' }),
  portlet('secret', { roles: ['staff'] }),
  portlet('unlisted', { category: false }),
]

function open(page: Partial<PageDefinition> = {}, options: Partial<PortalOptions> = {}) {
  const definition = { path: '/', editable: 'user', windows: { a: 'a', b: 'b' }, layout: [['a', 'b']], ...page }
  return openPortal({ portlets, pages: [definition as PageDefinition], ...options })
}

const offersOf = async (who: Visitor, query = '') =>
  [...(await who.text(`/?pageEditor.edit=own${query}`)).matchAll(/>Add ([^<]*)</g)].map(([, title]) => title)

describe('who may arrange', () => {
  test.each([
    ['user', [false, true, true]],
    ['admin', [false, false, true]],
    [undefined, [false, false, false]],
  ] as const)('a page with editable: %s', async (editable, allowed) => {
    for (const [index, login] of [undefined, 'ann', 'root+admin'].entries()) {
      const who = open({ editable }).visitor(login)
      const page = await who.text('/')
      expect([page.includes('Edit page'), page.includes('portlet-hub-editor')]).toEqual([allowed[index], !!editable])
      await edit(who, { remove: 'a' })
      expect(await columnsOf(who)).toBe(allowed[index] ? 'b' : 'a | b')
    }
  })

  test("a user's copy is theirs, and an administrators' page everyone's", async () => {
    const own = open()
    await edit(own.visitor('ann'), { remove: 'a' })
    await edit(own.visitor('bob'), { add: 'portlet:c' }, 'shared')
    const all = ({ visitor }: typeof own) =>
      Promise.all(['ann', 'bob', undefined].map((login) => columnsOf(visitor(login))))
    expect(await all(own)).toEqual(['b', 'a c_u1 | b', 'a | b'])
    const shared = open({ editable: 'admin' })
    await edit(shared.visitor('root+admin'), { add: 'portlet:c' })
    expect(await all(shared)).toEqual(Array(3).fill('a c_a1 | b'))
  })

  test('each scope has its own', async () => {
    const store = memoryStore()
    const [one, two] = ['one', 'two'].map((scope) => open({}, { store, scope }).visitor('ann'))
    await edit(one!, { remove: 'a' })
    expect([await columnsOf(one!), await columnsOf(two!)]).toEqual(['b', 'a | b'])
  })
})

describe('the catalogue', () => {
  test('offers what the roles allow, by category, as text, and can be searched', async () => {
    const { visitor } = open()
    expect(await offersOf(visitor('ann'))).toEqual(['Café &lt;c&gt;', 'a', 'b'])
    expect(await offersOf(visitor('ann+staff'))).toContain('secret')
    for (const words of ['CAFE', 'tool caf'])
      expect(await offersOf(visitor('ann'), `&pageEditor.q=${words}`)).toHaveLength(1)
  })

  test.each([
    'portlet:secret',
    'portlet:unlisted',
    'portlet:inline',
    'portlet:pageEditor',
    'portlet:b',
    'window:b',
    'c',
    '',
  ])('refuses "%s"', async (add) => {
    const ann = open({
      windows: { inline: portlet('inline'), b: { portlet: 'b', roles: ['staff'] } },
      layout: [],
    }).visitor('ann')
    expect(await edit(ann, { add })).toContain('in the catalogue')
    expect(await columnsOf(ann)).toBe('inline')
  })

  test('has a limit, and a user who loses a role loses the window', async () => {
    const { visitor } = open({}, { limits: { addedWindows: 2 } })
    const ann = visitor('ann+staff')
    for (const _ of [1, 2]) await edit(ann, { add: 'portlet:secret' })
    expect(await edit(ann, { add: 'portlet:c' })).toContain('No more than 2 windows')
    expect([await columnsOf(ann), await columnsOf(visitor('ann'))]).toEqual(['a secret_u1 secret_u2 | b', 'a | b'])
  })

  test('gives a new window none of the settings of one that was removed', async () => {
    const note = definePortlet({
      name: 'note',
      render: (c) => c.preferences.getValue('text', 'empty'),
      action(c) {
        c.preferences.setValue('text', 'written')
        return c.preferences.store()
      },
    })
    const store = spyStore()
    const ann = open({ windows: {}, layout: [] }, { portlets: [note], store }).visitor('ann')
    await edit(ann, { add: 'portlet:note' })
    const id = await columnsOf(ann)
    await ann.post(`/?hub-window=${id}&hub-do=action`)
    expect(await ann.window('/', id)).toBe('written')
    await edit(ann, { remove: id })
    await edit(ann, { add: 'portlet:note' })
    expect(await ann.window('/', await columnsOf(ann))).toBe('empty')
    const records = await store.read(store.write.mock.calls.map(([record]) => record))
    expect(`${records.flatMap((record) => [...(record?.entries.values() ?? [])])}`).not.toContain('written')
  })
})

test('windows move, columns change, and a reset undoes it all', async () => {
  const ann = open().visitor('ann')
  const steps: [Record<string, string>, string][] = [
    [{ next: 'a' }, 'b a'],
    [{ up: 'a' }, 'a b'],
    [{ up: 'a' }, 'a b'],
    [{ down: 'a' }, 'b a'],
    [{ previous: 'b' }, 'b | a'],
    [{ drop: 'b', column: '1', before: 'a' }, 'b a'],
    [{ columns: '1-1-1' }, 'b a'],
    [{ next: 'b' }, 'a | b'],
    [{ columns: '1' }, 'a b'],
    [{ remove: 'a' }, 'b'],
    [{ add: 'window:a' }, 'a b'],
    [{ drop: 'a', column: '9' }, 'a b'],
    [{ columns: '99' }, 'a b'],
    [{ remove: '__proto__' }, 'a b'],
    [{ reset: 'an older version' }, 'a b'],
  ]
  for (const [fields, expected] of steps) {
    await edit(ann, fields)
    expect(await columnsOf(ann), JSON.stringify(fields)).toBe(expected)
  }
  await edit(ann, { reset: /name="reset" value="(\w+)"/.exec(await ann.text('/?pageEditor.edit=own'))![1]! })
  expect(await columnsOf(ann)).toBe('a | b')
})

test("a window in the site's header takes no column", async () => {
  const ann = open({}, { windows: { top: 'b' }, header: ['top'] }).visitor('ann')
  await edit(ann, { add: 'portlet:c' })
  expect(await columnsOf(ann)).toBe('a c_u1 | b')
})

describe('a lock', () => {
  test('in code holds for everyone', async () => {
    const root = open({ windows: { a: { portlet: 'a', locked: true }, b: 'b' } }).visitor('root+admin')
    for (const layer of ['own', 'shared'])
      for (const name of ['remove', 'next', 'unlock'])
        expect(await edit(root, { [name]: 'a' }, layer)).toContain('is locked')
    expect(await columnsOf(root)).toBe('a | b')
  })

  test('of the administrators brings back a window that a user has removed', async () => {
    const { visitor } = open()
    const [ann, root] = [visitor('ann'), visitor('root+admin')]
    await edit(ann, { remove: 'a' })
    await edit(root, { add: 'portlet:c' }, 'shared')
    expect(await columnsOf(ann)).toBe('c_a1 | b')
    await edit(root, { lock: 'a' }, 'shared')
    expect(await edit(ann, { remove: 'a' })).toContain('is locked')
    expect(await columnsOf(ann)).toBe('a c_a1 | b')
  })
})

describe('what is stored', () => {
  test('lies over the next release, and over the one after', async () => {
    const store = memoryStore()
    const ann = open({}, { store }).visitor('ann')
    await edit(ann, { add: 'portlet:c' })
    await edit(ann, { previous: 'b' })
    const next = open(
      { windows: { a: 'a', fresh: 'a' }, layout: [['a', 'fresh']] },
      { store, portlets: [portlet('a')] },
    )
    expect([await columnsOf(next.visitor('ann')), next.errors]).toEqual(['a | fresh', []])
    expect(await columnsOf(open({}, { store }).visitor('ann'))).toBe('a c_u1 b')
  })

  test.each([
    ['the built-in store', memoryStore],
    ["a user's own store", spyStore],
  ])('keeps all of many simultaneous edits, in %s', async (_, createStore) => {
    const store = createStore()
    const servers = [open({ editable: 'admin' }, { store }), open({ editable: 'admin' }, { store })]
    await Promise.all(
      [0, 1, 2, 3, 4, 5].map((n) => edit(servers[n % 2]!.visitor(`root${n}+admin`), { add: 'portlet:c' })),
    )
    expect((await columnsOf(servers[0]!.visitor())).match(/c_a\d/g)).toHaveLength(6)
  })

  test('costs an editable page one more read, and another page none', async () => {
    const reads = async (page: Partial<PageDefinition>) => {
      const store = spyStore()
      await open(page, { store, storedPages: '/pages' }).visitor('ann').text('/')
      return store.read.mock.calls.length
    }
    expect([await reads({ editable: undefined }), await reads({})]).toEqual([1, 2])
  })
})

test('mistakes in the definitions are named', () => {
  const pages: any[] = [
    { path: '/', editable: true, windows: { a: { portlet: portlet('a'), locked: 'yes' } } },
    { path: '/b', editable: 'user', windows: { pageEditor: portlet('b') } },
  ]
  expect(() => createPortal({ pages, storedPages: '/:x' })).toThrow(/storedPages.*locked.*editable.*editor's own/s)
})
