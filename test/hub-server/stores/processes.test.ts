import { fork } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { describe, expect, onTestFinished, test } from 'vitest'
import type { StoredRecord } from '../../../hub-server/definitions/store.js'
import { databases, open } from './databases.js'

async function startWriter(address: string, name: string, rounds: number) {
  const child = fork(new URL('writer.ts', import.meta.url), [address, name, String(rounds)], {
    execArgv: ['--import', 'tsx'],
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const closed = once(child, 'close')
  await once(child, 'message')
  return { child, closed }
}

function sharedTexts(record: StoredRecord): string[] {
  return [...record.entries].filter(([name]) => name.startsWith('shared')).map(([, text]) => text)
}

for (const database of databases) {
  describe.skipIf(database.skip)(database.name, { timeout: 60_000 }, () => {
    const create = database.use()

    test("two processes start at once on an empty database, keep each other's names, and tear no read", async () => {
      const address = await create()
      const { store, query } = open(address)
      const writers = await Promise.all(['a', 'b'].map((name) => startWriter(address, name, 40)))
      for (const { child } of writers) child.send('go')
      let running = true
      const exits = Promise.all(writers.map(({ closed }) => closed)).finally(() => {
        running = false
      })
      await Promise.race(writers.map(({ child }) => once(child, 'message')))

      do {
        const texts = sharedTexts((await store.read(['record']))[0]!)
        expect(texts).toEqual(Array(40).fill(texts[0]))
        await setTimeout(2)
      } while (running)

      expect((await exits).map(([code]) => code)).toEqual([0, 0])
      const [record] = await store.read(['record'])
      expect([...record!.entries.values()].filter((text) => text === 'kept')).toHaveLength(80)
      expect(await query('SELECT version FROM portlet_hub_schema')).toEqual([{ version: 1 }])
    })

    test('SIGKILL while storing loses no confirmed write and tears none', async () => {
      const address = await create()
      for (const [name, killAfter] of Object.entries({ first: 2, second: 7, third: 15, fourth: 24 })) {
        const { child, closed } = await startWriter(address, name, Infinity)
        let confirmed = 0
        child.on('message', (round: number) => {
          confirmed = round
          // The pause moves the kill from between two writes to somewhere in one.
          if (round === killAfter) setTimeout(Math.random() * 10).then(() => child.kill('SIGKILL'))
        })
        child.send('go')
        expect(await closed).toEqual([null, 'SIGKILL'])

        const [record] = await open(address).store.read(['record'])
        const rounds = [...record!.entries.keys()].filter((key) => key.startsWith(name)).length
        expect(rounds).toBeGreaterThanOrEqual(confirmed)
        for (let round = 1; round <= rounds; round++) expect(record!.entries.get(`${name} ${round}`)).toBe('kept')
        expect(sharedTexts(record!)).toEqual(Array(40).fill(`${name} ${rounds} `.repeat(100)))
      }
    })
  })
}
