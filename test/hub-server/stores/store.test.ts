import { randomBytes } from 'node:crypto'
import fc from 'fast-check'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import type { Store } from '../../../hub-server/definitions/store.js'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'
import { changes, databases, open } from './databases.js'

const NOW = 1_800_000_000_000

describe('memory', () => suite(async () => memoryStore()))

for (const database of databases) {
  describe.skipIf(database.skip)(database.name, () => {
    const create = database.use()
    suite(async () => open(await create()).store)
  })
}

function suite(createStore: () => Promise<Store>): void {
  let store: Store
  const read = async (id: string) => (await store.read([id]))[0]

  beforeEach(async () => {
    store = await createStore()
    vi.setSystemTime(NOW)
  })
  afterEach(() => void vi.useRealTimers())

  test('reads in order, with undefined for what is missing', async () => {
    expect(await store.read([])).toEqual([])
    expect(await store.write('a', changes({ x: '1' }))).toBe(true)
    await store.write('b', changes({ x: '2' }), { expires: NOW + 0.5 })
    const [a, b] = [{ entries: changes({ x: '1' }) }, { entries: changes({ x: '2' }), expires: NOW + 0.5 }]
    expect(await store.read(['b', 'none', 'a', 'b'])).toStrictEqual([b, undefined, a, b])
  })

  test('sets and removes the named entries, and leaves the others and the end alone', async () => {
    await store.write('a', changes({ kept: '1', set: '2', removed: '3', never: null }), { expires: NOW + 10 })
    await store.write('a', changes({ set: '', removed: null, added: '4' }))
    expect(await read('a')).toEqual({ entries: changes({ kept: '1', set: '', added: '4' }), expires: NOW + 10 })
  })

  test('a record that was read is not changed by later writes', async () => {
    await store.write('a', changes({ x: '1' }), { expires: NOW + 10 })
    const before = await read('a')
    await store.write('a', changes(), { expires: NOW + 20 })
    await store.write('a', changes({ x: null, y: '2' }))
    await store.delete('a')
    expect(before).toEqual({ entries: changes({ x: '1' }), expires: NOW + 10 })
  })

  test('the caller may reuse its map as soon as write has been called', async () => {
    const map = changes({ x: '1' })
    const writing = store.write('a', map)
    map.set('x', '2')
    await writing
    expect(await read('a')).toEqual({ entries: changes({ x: '1' }) })
  })

  test('a touch moves the end, and the record is gone at that moment', async () => {
    await store.write('a', changes({ x: '1' }), { expires: NOW + 10 })
    expect(await store.write('a', changes(), { expires: NOW + 20, existingOnly: true })).toBe(true)
    vi.setSystemTime(NOW + 19)
    expect(await read('a')).toEqual({ entries: changes({ x: '1' }), expires: NOW + 20 })
    vi.setSystemTime(NOW + 20)
    expect(await read('a')).toBeUndefined()
  })

  test('an expired record starts again empty, without its old end', async () => {
    await store.write('a', changes({ old: '1' }), { expires: NOW + 10 })
    await store.write('b', changes({ old: '1' }), { expires: NOW + 10 })
    vi.setSystemTime(NOW + 10)
    await store.write('a', changes({ new: '2' }))
    await store.write('b', changes(), { expires: NOW + 20 })
    expect(await store.read(['a', 'b'])).toEqual([
      { entries: changes({ new: '2' }) },
      { entries: changes(), expires: NOW + 20 },
    ])
  })

  test('existingOnly revives nothing that is missing, expired or deleted', async () => {
    await store.write('expired', changes({ x: '1' }), { expires: NOW + 10 })
    await store.write('deleted', changes({ x: '1' }))
    await store.delete('deleted')
    vi.setSystemTime(NOW + 10)
    for (const id of ['missing', 'expired', 'deleted']) {
      expect(await store.write(id, changes({ x: '2' }), { existingOnly: true, expires: NOW + 99 })).toBe(false)
      expect(await read(id)).toBeUndefined()
    }
  })

  test('an expiring record exists without entries', async () => {
    await store.write('a', changes(), { expires: NOW + 10 })
    expect(await store.write('a', changes({ x: '1' }), { existingOnly: true })).toBe(true)
    await store.write('a', changes({ x: null }))
    expect(await read('a')).toEqual({ entries: changes(), expires: NOW + 10 })
  })

  test('delete removes one record whole, and accepts a missing one', async () => {
    await store.write('a', changes({ x: '1' }))
    await store.write('b', changes({ x: '2' }))
    await store.delete('b')
    await store.delete('missing')
    await store.write('b', changes({ y: '3' }))
    expect(await store.read(['a', 'b'])).toEqual([{ entries: changes({ x: '1' }) }, { entries: changes({ y: '3' }) }])
  })

  test('refuses an end that is not a finite number', async () => {
    await expect(store.write('a', changes({ x: '1' }), { expires: NaN })).rejects.toThrow(/finite number/)
    expect(await read('a')).toBeUndefined()
  })

  test('ids, names and texts mean nothing to it', async () => {
    const words = ['', ' ', 'a', 'A', 'a ', '1', '01', '1.0', 'null', '__proto__', '{"a":null}', "'; --", '$1', '%']
    words.push('\\', '\\u0000', '\ufeffa', '\u00e9', 'e\u0301', '😀', '\u0001\n', '\uffff')
    for (const id of words) await store.write(id, new Map(words.map((name) => [name, name + id])))
    expect(await store.read(words)).toEqual(
      words.map((id) => ({ entries: new Map(words.map((name) => [name, name + id])) })),
    )
  })

  test('takes long ids and names that differ only at the end, and texts of megabytes', async () => {
    const long = randomBytes(20_000).toString('hex')
    const text = `${randomBytes(2_000_000).toString('hex')}é`
    await store.write(`${long}a`, changes({ [`${long}a`]: text, [`${long}b`]: 'short' }))
    const [a, b] = await store.read([`${long}a`, `${long}b`])
    expect(a?.entries.get(`${long}a`) === text).toBe(true)
    expect(a?.entries.get(`${long}b`)).toBe('short')
    expect(b).toBeUndefined()
  })

  test('takes more names in one write than a statement has parameters', async () => {
    const names = Array.from({ length: 35_000 }, (_, index) => `name ${index}`)
    await store.write('a', new Map(names.map((name) => [name, name])))
    expect((await read('a'))?.entries.size).toBe(35_000)
    await store.write('a', new Map(names.slice(1).map((name) => [name, null])))
    expect(await read('a')).toEqual({ entries: changes({ 'name 0': 'name 0' }) })
  })

  test('concurrent writes of different names are all kept', async () => {
    const names = Array.from({ length: 50 }, (_, index) => `name ${index}`)
    await Promise.all(names.map((name) => store.write('a', changes({ [name]: name }))))
    expect(await read('a')).toEqual({ entries: new Map(names.map((name) => [name, name])) })
  })

  test('follows a plain model through any series of writes', async () => {
    const step = fc.record({
      entries: fc.dictionary(fc.constantFrom('x', 'y', 'z'), fc.option(fc.string({ unit: 'grapheme' }), { freq: 2 })),
      life: fc.option(fc.integer({ min: -1, max: 6 }), { nil: undefined, freq: 2 }),
      existingOnly: fc.boolean(),
      wait: fc.nat(3),
    })
    const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
      let model: { entries: Map<string, string>; expires?: number } | undefined
      await store.delete('a')
      for (const { entries, life, existingOnly, wait } of steps) {
        const expires = life === undefined ? undefined : Date.now() + life
        // An entry that stays, since stores may differ on an emptied lasting record.
        const map = changes({ ...entries, anchor: '' })
        const writes = model !== undefined || !existingOnly
        expect(await store.write('a', map, { expires, existingOnly })).toBe(writes)
        if (writes) {
          const merged = [...new Map([...(model?.entries ?? []), ...map])]
          const kept = merged.filter((entry): entry is [string, string] => entry[1] !== null)
          model = { entries: new Map(kept), expires: expires ?? model?.expires }
        }
        vi.setSystemTime(Date.now() + wait)
        if ((model?.expires ?? Infinity) <= Date.now()) model = undefined
        expect(await read('a')).toEqual(model)
      }
    })
    await fc.assert(property, { numRuns: 30 })
  })
}
