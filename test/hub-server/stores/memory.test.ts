import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import type { Store } from '../../../hub-server/definitions/store.js'
import { type Expiring, ExpiryQueue } from '../../../hub-server/stores/memory/expiry-queue.js'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'

// Three records with this entry fit, and four don't.
const BOUND = 70_000
const entry = new Map([['x', 'x'.repeat(10_000)]])
const later = () => ({ expires: Date.now() + 60_000 })

async function present(store: Store, ids: string[]): Promise<string[]> {
  const records = await store.read(ids)
  return ids.filter((_, index) => records[index])
}

afterEach(() => void vi.useRealTimers())

test('a flood of sessions, even empty ones, is bounded and evicts no preferences', async () => {
  const store = memoryStore(BOUND)
  await store.write('preferences', entry)
  const ids = Array.from({ length: 5000 }, (_, index) => `session ${index}`)
  for (const id of ids) await store.write(id, new Map(), later())
  const left = await present(store, ids)
  expect(left.length).toBeGreaterThan(50)
  expect(left.length).toBeLessThan(500)
  expect(left).toEqual(ids.slice(-left.length))
  expect(await store.read(['preferences'])).toEqual([{ entries: entry }])
})

test('evicts the session that was least recently read or written', async () => {
  const store = memoryStore(BOUND)
  for (const id of ['a', 'b', 'c']) await store.write(id, entry, later())
  await store.read(['a'])
  await store.write('b', new Map(), later())
  await store.write('lasting', entry)
  expect(await present(store, ['a', 'b', 'c', 'lasting'])).toEqual(['a', 'b', 'lasting'])
})

test('evicts every expired session before a live one', async () => {
  const store = memoryStore(BOUND)
  await store.write('live', entry, later())
  for (let index = 0; index < 100; index++) await store.write(`${index}`, new Map(), { expires: Date.now() + 30_000 })
  vi.setSystemTime(Date.now() + 30_000)
  await store.write('new', new Map([['x', 'x'.repeat(20_000)]]), later())
  expect(await present(store, ['live', 'new'])).toEqual(['live', 'new'])
})

test('a write that no eviction makes room for rejects and changes nothing', async () => {
  const store = memoryStore(BOUND)
  for (const id of ['a', 'b', 'c']) await store.write(id, entry)
  await store.write('session', new Map(), later())
  await expect(store.write('d', entry)).rejects.toThrow(/memory store is full.*70000 bytes.*sqliteStore/)
  await expect(store.write('a', new Map([['y', 'y'.repeat(10_000)]]))).rejects.toThrow(/full/)
  await expect(store.write('session', entry)).rejects.toThrow(/full/)
  expect(await store.read(['a', 'd', 'session'])).toEqual([
    { entries: entry },
    undefined,
    { entries: new Map(), expires: expect.any(Number) },
  ])
})

test('replacing, emptying, deleting and giving an end all give the room back', async () => {
  const store = memoryStore(BOUND)
  for (const id of ['a', 'b', 'c', 'a', 'b', 'c']) await store.write(id, entry)
  await store.write('a', new Map([['x', null]]))
  await store.delete('b')
  await store.write('c', new Map(), later())
  for (const id of ['d', 'e', 'f']) await store.write(id, entry)
  expect(await present(store, [...'abcdef'])).toEqual([...'def'])
})

test('the expiry queue gives items in order, whatever was removed', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(50), fc.boolean()), { size: 'medium' }), (plan) => {
      const queue = new ExpiryQueue<Expiring>()
      const items = plan.map(([expires, removed]) => ({ expires, removed, position: 0 }))
      for (const item of items) queue.add(item)
      for (const item of items) if (item.removed) queue.remove(item)
      const order: number[] = []
      for (let first = queue.first; first; first = queue.first) {
        order.push(first.expires)
        queue.remove(first)
      }
      expect(order).toEqual(items.flatMap((item) => (item.removed ? [] : item.expires)).sort((a, b) => a - b))
    }),
  )
})
