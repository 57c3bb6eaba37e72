import Database from 'libsql'
import { expect, onTestFinished, test, vi } from 'vitest'
import * as entry from '../../../hub-server/stores/sqlite/index.js'
import { changes, temporaryFile } from './databases.js'

const { sqliteStore } = entry

function connect(file = temporaryFile()) {
  const database = new Database(file)
  onTestFinished(() => void database.close())
  return { database, file, store: sqliteStore(database) }
}

test('exports only sqliteStore', () => {
  expect(Object.keys(entry)).toEqual(['sqliteStore'])
})

test.each([undefined, null, 'portal.db', {}, Database])('refuses what is not a connection (%#)', (value) => {
  expect(() => sqliteStore(value as never)).toThrow(TypeError)
  expect(() => sqliteStore(value as never)).toThrow(/takes an open connection/)
})

test('works on a connection that gives integers as BigInt', async () => {
  const { database, store } = connect()
  database.defaultSafeIntegers(true)
  await store.write('a', changes({ x: '1' }), { expires: 9e12 })
  expect(await sqliteStore(database).read(['a'])).toEqual([{ entries: changes({ x: '1' }), expires: 9e12 }])
})

test("waits for another connection's lock without blocking the event loop", async () => {
  const { file, store } = connect()
  const other = connect(file).database
  other.exec('BEGIN EXCLUSIVE')
  const writing = store.write('a', changes({ x: '1' }))
  setImmediate(() => other.exec('COMMIT'))
  expect(await writing).toBe(true)
})

test.each(['before', 'after'])(
  'a lock that stays, %s set-up, rejects calls and leaves no lock of ours',
  async (when) => {
    const { file, store } = connect()
    const other = connect(file)
    if (when === 'after') await store.read([])
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    other.database.exec('BEGIN EXCLUSIVE')
    const calls = [store.read(['a']), store.write('a', changes({ lost: '' })), store.delete('a')]
    const rejected = Promise.all(calls.map((call) => expect(call).rejects.toThrow(/stayed locked for 5 seconds/)))
    await vi.runAllTimersAsync()
    await rejected
    vi.useRealTimers()
    other.database.exec('COMMIT')

    await store.write('a', changes({ x: '1' }))
    await other.store.write('a', changes({ y: '2' }))
    expect(await store.read(['a'])).toEqual([{ entries: changes({ x: '1', y: '2' }) }])
  },
)

test('a write that fills the disk changes nothing, and the next one works', async () => {
  const { database, store } = connect()
  await store.write('a', changes({ x: '1' }))
  database.exec('PRAGMA max_page_count = 20')
  await expect(store.write('a', changes({ x: '2', y: 'y'.repeat(1_000_000) }))).rejects.toThrow(/full/)
  await store.write('a', changes({ z: '3' }))
  expect(await store.read(['a'])).toEqual([{ entries: changes({ x: '1', z: '3' }) }])
})

test("neither joins nor ends the application's open transaction", async () => {
  const { database, store } = connect()
  await store.read([])
  database.exec('BEGIN')
  await expect(store.write('a', changes({ x: '1' }))).rejects.toThrow(/within a transaction/)
  expect(database.inTransaction).toBe(true)
  database.exec('ROLLBACK')
})
