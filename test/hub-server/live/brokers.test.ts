import pg from 'pg'
import { postgresBroker } from 'portlet-hub/postgres'
import { redisBroker } from 'portlet-hub/redis'
import type { Broker } from 'portlet-hub/server'
import postgres from 'postgres'
import { createClient } from 'redis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { hasPostgres, startPostgres } from '../../support/postgres.js'
import { hasRedis, startRedis } from '../../support/redis.js'

async function openPostgres() {
  const server = await startPostgres()
  const sql = postgres(server.url, { backoff: () => 0.05 })
  onTestFinished(() => sql.end({ timeout: 0 }).then(server.dispose))
  return { server, create: () => postgresBroker(sql), save() {} }
}

async function openPool() {
  const server = await startPostgres()
  const pool = new pg.Pool({ connectionString: server.url })
  onTestFinished(() => pool.end().then(server.dispose))
  return { server, create: () => postgresBroker(pool), save() {} }
}

async function openRedis() {
  const server = await startRedis()
  const client = await createClient({ url: server.url })
    .on('error', () => {})
    .connect()
  onTestFinished(() => Promise.resolve(client.destroy()).then(server.dispose))
  return { server, create: () => redisBroker(client), save: () => client.sendCommand(['SAVE']) }
}

for (const [name, isInstalled, open] of [
  ['PostgreSQL', hasPostgres, openPostgres],
  ['a pg pool', hasPostgres, openPool],
  ['Redis', hasRedis, openRedis],
] as const)
  describe.skipIf(!isInstalled)(name, () => {
    test('gives servers that start together one clock, and their messages in its order', async () => {
      const { create } = await open()
      const channels = [create(), create(), create()].map(({ channel }: Broker) => channel)
      const clocks = await Promise.all(channels.map((channel) => channel.readClock()))
      expect(clocks).toEqual(Array(3).fill({ ...clocks[0], count: 0 }))
      const heard: string[] = []
      const stop = await channels[0]!.listen(
        (message) => heard.push(message),
        () => {},
      )
      await Promise.all(Array.from({ length: 60 }, (_, index) => channels[index % 3]!.publish('key')))
      await expect
        .poll(() => heard)
        .toEqual(Array.from({ length: 60 }, (_, index) => `${clocks[0]!.epoch}.${index + 1} key`))
      await stop()
    })

    test('starts an epoch at a restart, since its count may then be an earlier one, and when asked to', async () => {
      const { server, create, save } = await open()
      const { channel } = create()
      const clocks = [await channel.readClock()]
      await save()
      await server.stop()
      await server.start()
      await expect.poll(() => channel.readClock(), { timeout: 20_000 }).toBeDefined()
      clocks.push(await channel.readClock())
      await channel.startEpoch()
      clocks.push(await channel.readClock())
      expect((['epoch', 'secret'] as const).map((key) => new Set(clocks.map((clock) => clock[key])).size)).toEqual([
        3, 1,
      ])
    })
  })

test('a wrong argument is named', () => {
  expect(() => postgresBroker('postgres://' as never)).toThrow('postgresBroker takes')
  expect(() => redisBroker('redis://' as never)).toThrow('redisBroker takes')
})
