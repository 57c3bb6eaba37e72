import postgres from 'postgres'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import * as entry from '../../../hub-server/stores/postgres/index.js'
import { hasPostgres } from '../../support/postgres.js'
import { changes, usePostgres } from './databases.js'

const { postgresStore } = entry

function connect(url: string, options: postgres.Options<any> = {}) {
  const sql = postgres(url, options)
  onTestFinished(() => sql.end({ timeout: 0 }))
  return { sql, store: postgresStore(sql) }
}

test('exports only the store and the broker', () => {
  expect(Object.keys(entry).sort()).toEqual(['postgresBroker', 'postgresStore'])
})

test.each([undefined, null, 'a URL', { query() {} }, postgres])('refuses what is not a connection (%#)', (value) => {
  expect(() => postgresStore(value as never)).toThrow(TypeError)
  expect(() => postgresStore(value as never)).toThrow(/takes a connection/)
})

test('a server that never answers is given up on, even if cancelling fails too', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const never = new Promise<never>(() => {})
  let cancelled = 0
  const cancel = () => Promise.reject(new Error(`cancel ${++cancelled} failed`))
  const store = postgresStore({ unsafe: () => Object.assign(never, { raw: () => never, cancel }) })
  const rejected = expect(store.read(['a'])).rejects.toThrow("PostgreSQL didn't answer within 5 seconds")
  await vi.runAllTimersAsync()
  await rejected
  expect(cancelled).toBe(1)
})

describe.skipIf(!hasPostgres)('on a server', { timeout: 60_000 }, () => {
  const server = usePostgres()
  const wrong = () => 'wrong'

  test.each<[string, postgres.Options<any>]>([
    ['camel-case columns', { transform: postgres.camel }],
    ['transforms of everything', { transform: { column: wrong, value: wrong, row: wrong } }],
    ['its own types', { types: { own: { to: 3802, from: [23, 701, 3802], parse: wrong, serialize: wrong } } }],
    ['one connection and nothing prepared', { max: 1, prepare: false, fetch_types: false }],
    ['serializable transactions', { connection: { default_transaction_isolation: 'serializable' } }],
  ])('works quietly on a connection with %s', async (_, options) => {
    const url = await server().createDatabase()
    const onnotice = vi.fn()
    const stores = [1, 2, 3].map(() => connect(url, { ...options, onnotice }).store)
    const entries = new Map(Array.from({ length: 15 }, (_, index) => [`snake_name_${index}`, `${index}`]))
    await Promise.all(
      [...entries].map((one, index) => stores[index % 3]!.write('a', new Map([one]), { expires: 9e12 })),
    )
    expect(await stores[0]!.read(['a', 'b'])).toEqual([{ entries, expires: 9e12 }, undefined])
    expect(onnotice).not.toHaveBeenCalled()
  })

  test('a role that may not create tables can use those that exist', async () => {
    const url = await server().createDatabase()
    const { sql, store } = connect(url)
    await store.read([])
    await sql.unsafe(`
      CREATE ROLE portal LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
      GRANT SELECT ON portlet_hub_schema TO portal;
      GRANT SELECT, INSERT, UPDATE, DELETE ON portlet_hub_records TO portal`)
    expect(await connect(url, { user: 'portal' }).store.write('a', changes({ x: '1' }))).toBe(true)
  })

  test.each([false, true])('a touch does not rewrite the texts (existingOnly: %s)', async (existingOnly) => {
    const { sql, store } = connect(await server().createDatabase())
    const text = Array.from({ length: 30_000 }, () => crypto.randomUUID()).join()
    const size = async () => Number((await sql`SELECT pg_table_size('portlet_hub_records') AS size`)[0]!.size)
    await store.write('a', changes({ text }), { expires: 9e12 })
    const before = await size()
    await store.write('a', changes(), { expires: 9e12 + 1, existingOnly })
    expect(await size()).toBeLessThan(before * 1.2)
  })

  test('a write that waits too long rejects and is withdrawn', async () => {
    const { sql, store } = connect(await server().createDatabase())
    await store.write('a', changes({ x: '1' }))
    await sql.begin(async (holder) => {
      await holder`SELECT 1 FROM portlet_hub_records FOR UPDATE`
      await expect(store.write('a', changes({ x: '2' }))).rejects.toThrow(/didn't answer/)
      await expect.poll(() => sql`SELECT 1 FROM pg_locks WHERE NOT granted`, { timeout: 20_000 }).toHaveLength(0)
    })
    expect(await store.read(['a'])).toEqual([{ entries: changes({ x: '1' }) }])
  })

  test('while the server is stopped calls reject, and afterwards stores recover, set up or not', async () => {
    const used = connect(await server().createDatabase()).store
    const fresh = connect(await server().createDatabase()).store
    await used.write('a', changes({ x: '1' }))
    await server().stop()
    onTestFinished(() => server().start())
    for (const store of [used, fresh]) {
      const calls = [store.read(['a']), store.write('a', changes({ x: 'lost' })), store.delete('a')]
      await Promise.all(calls.map((call) => expect(call).rejects.toThrow()))
    }
    await server().start()
    // The driver pauses between attempts to connect.
    for (const store of [used, fresh]) {
      await expect.poll(() => store.write('a', changes({ y: '2' })), { timeout: 30_000 }).toBe(true)
    }
    expect(await used.read(['a'])).toEqual([{ entries: changes({ x: '1', y: '2' }) }])
    expect(await fresh.read(['a'])).toEqual([{ entries: changes({ y: '2' }) }])
  })

  test('confirmed writes survive a crash of the server, even with synchronous_commit off', async () => {
    const url = await server().createDatabase()
    const { sql, store } = connect(url, { max: 1, onnotice() {}, connection: { synchronous_commit: 'off' } })
    await sql`ALTER SYSTEM SET wal_writer_delay = '10s'`
    await sql`SELECT pg_reload_conf()`
    for (let round = 1; round <= 5; round++) await store.write('a', changes({ round: `${round}` }))
    expect([...(await sql`SHOW synchronous_commit`)]).toEqual([{ synchronous_commit: 'off' }])
    await server().stop('immediate')
    await server().start()
    expect(await connect(url).store.read(['a'])).toEqual([{ entries: changes({ round: '5' }) }])
  })
})
