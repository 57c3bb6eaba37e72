// The drivers other than postgres 4, and PgBouncer.
import { chmodSync } from 'node:fs'
import pg from 'pg'
import { postgresStore } from 'portlet-hub/postgres'
import type { Store } from 'portlet-hub/server'
import postgres from 'postgres'
import postgres3 from 'postgres3'
import { describe, expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../../support/command.js'
import { startDaemon } from '../../support/daemon.js'
import { freePort } from '../../support/listen.js'
import { hasPostgres } from '../../support/postgres.js'
import { hasProgram } from '../../support/programs.js'
import { openLab } from '../state/lab.js'
import { changes, usePostgres } from './databases.js'

function closing<T extends { end(options?: any): Promise<void> }>(connection: T): T {
  onTestFinished(() => (connection instanceof pg.Pool ? connection.end() : connection.end({ timeout: 0 })))
  return connection
}

const DRIVERS: [string, (url: string, options?: object) => Store][] = [
  ['pg', (url) => postgresStore(closing(new pg.Pool({ connectionString: url })))],
  ['postgres 3', (url, options) => postgresStore(closing(postgres3(url, { backoff: () => 0.05, ...options })))],
  ['postgres 4', (url, options) => postgresStore(closing(postgres(url, { backoff: () => 0.05, ...options })))],
]

/** Two portals, as on two servers, count one user's clicks. */
async function expectTurns(open: () => Store) {
  const [one, two] = [open(), open()].map((store) => openLab({}, { store }).browser('ann'))
  await one!.action((c) => c.session.set('count', 0))
  for (const [name, value] of one!.cookies) two!.cookies.set(name, value)
  const click = (at: number) =>
    [one, two][at % 2]!.action((c) => c.session.set('count', c.session.get<number>('count')! + 1), {
      body: new URLSearchParams({ at: `${at}` }),
    })
  await Promise.all(Array.from({ length: 20 }, (_, at) => click(at)))
  expect(await two!.session()).toEqual({ count: 20 })
}

describe.skipIf(!hasPostgres)('on a server', { timeout: 60_000 }, () => {
  const server = usePostgres()

  describe.each(DRIVERS)('%s', (_, open) => {
    test('takes turns', async () => {
      const url = await server().createDatabase()
      await expectTurns(() => open(url))
    })

    test('lives through an outage', async () => {
      const store = open(await server().createDatabase())
      await store.write('a', changes({ x: 'Grüße' }), { expires: 4e12 })
      await server().stop('immediate')
      onTestFinished(() => server().start())
      await Promise.all([store.read(['a']), store.delete('a')].map((call) => expect(call).rejects.toThrow()))
      await server().start()
      await expect
        .poll(() => store.read(['a', 'b']), { timeout: 30_000 })
        .toEqual([{ entries: changes({ x: 'Grüße' }), expires: 4e12 }, undefined])
    })

    test.skipIf(!hasProgram('pgbouncer'))('works through PgBouncer in transaction mode', async () => {
      const url = new URL(await server().createDatabase())
      const port = await freePort()
      const folder = folderWith({
        users: '"postgres" ""',
        'pgbouncer.ini': `[databases]\n* = host=127.0.0.1 port=${url.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = trust\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 2\n`,
      })
      chmodSync(folder, 0o755)
      const asUser = process.getuid?.() === 0 ? ['-u', 'postgres'] : []
      onTestFinished(await startDaemon(folder, ['pgbouncer', ...asUser, 'pgbouncer.ini'], port))
      url.port = `${port}`
      await expectTurns(() => open(url.href, { prepare: false }))
    })
  })

  test('postgres 3 with a transform of rows either works or says why not', async () => {
    const url = await server().createDatabase()
    const open = (transform: object) => postgresStore(closing(postgres3(url, { transform })))
    await open(postgres3.camel).write('a', changes({ snake_case: '1' }))
    expect(await open(postgres3.camel).read(['a'])).toEqual([{ entries: changes({ snake_case: '1' }) }])
    await expect(open({ row: { from: () => 'wrong' } }).read(['a'])).rejects.toThrow('transform.row')
  })

  test('postgres 3 survives a late statement that it fails to cancel', async () => {
    const url = await server().createDatabase()
    const options = { max: 1, backoff: () => 0.05, host: '127.0.0.1', port: Number(new URL(url).port) }
    const sql = closing(postgres3(url, options))
    const store = postgresStore(sql)
    await store.write('a', changes({ x: '1' }))
    const holder = await closing(postgres(url)).reserve()
    await holder.unsafe('BEGIN; LOCK portlet_hub_records')
    // A cancellation opens a connection of its own, which now finds nobody.
    sql.options.port[0] = await freePort()
    await expect(store.read(['a'])).rejects.toThrow("didn't answer")
    await holder.unsafe('ROLLBACK')
    expect(await store.read(['a'])).toEqual([{ entries: changes({ x: '1' }) }])
  })
})
