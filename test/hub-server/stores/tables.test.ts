import { afterEach, describe, expect, test, vi } from 'vitest'
import { changes, databases, open } from './databases.js'

afterEach(() => void vi.useRealTimers())

for (const database of databases) {
  describe.skipIf(database.skip)(database.name, () => {
    const create = database.use()

    test('many connections set up at once', async () => {
      const address = await create()
      await Promise.all([...'abcdef'].map((name) => open(address).store.write('record', changes({ [name]: '' }))))
      expect((await open(address).store.read(['record']))[0]?.entries.size).toBe(6)
    })

    test('refuses a newer schema version on every call, and leaves the data alone', async () => {
      const address = await create()
      const { store: first, query } = open(address)
      await first.write('a', changes({ x: '1' }))
      await query('UPDATE portlet_hub_schema SET version = 99')
      const { store } = open(address)
      const message = /schema version 99.*only up to version 1\. Upgrade portlet-hub/
      await expect(store.read([])).rejects.toThrow(message)
      await expect(store.write('a', changes({ x: '2' }))).rejects.toThrow(message)
      await expect(store.delete('a')).rejects.toThrow(message)
      expect(await query('SELECT version FROM portlet_hub_schema')).toEqual([{ version: 99 }])
      expect(await first.read(['a'])).toEqual([{ entries: changes({ x: '1' }) }])
    })

    test('runs only the migrations that are due, in order, all or none', async () => {
      const { migrate, query } = open(await create())
      const steps = ['CREATE TABLE steps (n integer)', 'INSERT INTO steps VALUES (1)', 'UPDATE steps SET n = n + 1']
      await migrate(steps.slice(0, 1))
      await expect(migrate([...steps, 'DROP TABLE absent'])).rejects.toThrow(/absent/)
      expect(await query('SELECT version FROM portlet_hub_schema')).toEqual([{ version: 1 }])
      await migrate(steps)
      await migrate(steps)
      expect(await query('SELECT n FROM steps')).toEqual([{ n: 2 }])
      expect(await query('SELECT version FROM portlet_hub_schema')).toEqual([{ version: 3 }])
    })

    test('writes remove expired records, a bounded batch at a time', async () => {
      const { store, query } = open(await create())
      const ids = async () => (await query('SELECT id FROM portlet_hub_records ORDER BY id')).map(({ id }) => id)
      const expires = Date.now() + 3_600_000
      for (let index = 0; index < 250; index++) await store.write(`old ${index}`, changes({ x: '1' }), { expires })
      await store.write('live', changes({ x: '1' }), { expires: expires + 1 })
      vi.setSystemTime(expires)
      await store.write('lasting', changes({ x: '1' }))
      expect(await ids()).toHaveLength(52)
      await store.write('lasting', changes({ x: '2' }))
      expect(await ids()).toEqual(['lasting', 'live'])
      if (database.name !== 'PostgreSQL') expect(await query('SELECT 1 FROM portlet_hub_entries')).toHaveLength(2)
    })

    test('clean-up keeps up with a flood, however little time passes', async () => {
      const { store, query } = open(await create())
      vi.setSystemTime(1000)
      for (let index = 0; index < 130; index++) await store.write(`${index}`, changes(), { expires: 1000 })
      expect((await query('SELECT 1 FROM portlet_hub_records')).length).toBeLessThanOrEqual(50)
    })
  })
}
