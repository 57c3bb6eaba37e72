import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, onTestFinished, test } from 'vitest'
import { startServer } from '../hub-server/servers/start-server.js'
import { hasPostgres, startPostgres } from '../support/postgres.js'
import { hasRedis, startRedis } from '../support/redis.js'
import { eventually, useBrowser } from '../support/tab.js'

const { openTab } = useBrowser()

const BROKERS = [
  ['PostgreSQL', hasPostgres, startPostgres],
  ['Redis', hasRedis, startRedis],
] as const

for (const [name, isInstalled, startBroker] of BROKERS)
  describe.skipIf(!isInstalled)(`with two server processes on ${name}`, () => {
    test('twenty tabs on one follow the other, before, during and after a restart of the broker', async () => {
      const broker = await startBroker()
      onTestFinished(broker.dispose)
      const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-live-'))
      onTestFinished(() => rmSync(folder, { recursive: true }))
      writeFileSync(join(folder, 'data'), '')
      const [one, two] = await Promise.all(
        [1, 2].map(() => startServer(broker.url, join(folder, 'data'), '../live/server.ts')),
      )
      onTestFinished(() => void [one!.kill(), two!.kill()])

      const first = await openTab(two!.origin)
      const tabs = [first]
      while (tabs.length < 20) tabs.push(await first.openSibling(two!.origin))
      async function change(count: number, meanwhile?: () => Promise<unknown>) {
        await fetch(`${one!.origin}/?hub-window=a&hub-do=action`, { method: 'POST', redirect: 'manual' })
        await meanwhile?.()
        await eventually(() => Promise.all(tabs.map((tab) => tab.text('#count'))), 60_000).toEqual(
          tabs.map(() => `${count}`),
        )
      }

      await change(1)
      await broker.stop()
      await change(2, () => broker.start())
      await change(3)
      await broker.stop()
      await broker.start()
      await change(4)
    }, 300_000)
  })
