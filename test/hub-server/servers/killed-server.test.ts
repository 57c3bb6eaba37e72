import { expect, onTestFinished, test } from 'vitest'
import { Visitor } from '../../support/visitor.js'
import { temporaryFile } from '../stores/databases.js'
import { actionUrl, DATA_URL, startServer } from './start-server.js'

const USERS = ['ann', 'bob', 'cy', 'di']
const valuesOf = (round: number): [string, string][] =>
  Array.from({ length: 30 }, (_, index) => [`part ${index}`, `${round} `.repeat(200)])

test('a portal killed while actions store preferences loses no confirmed write and tears none', {
  timeout: 120_000,
}, async () => {
  const file = temporaryFile()
  let server = await startServer(file)
  onTestFinished(async () => void (await server.kill()))
  const writers = USERS.map((login) => ({
    who: new Visitor((url, init) => fetch(server.origin + url, init), login),
    confirmed: 0,
  }))

  for (const rounds of [2, 5, 9]) {
    const goal = Math.max(...writers.map(({ confirmed }) => confirmed)) + rounds
    let killed: Promise<unknown> | undefined
    // When the slowest writer gets its answer, the server is busy with the others.
    await Promise.all(
      writers.map(async (writer) => {
        for (;;) {
          const round = writer.confirmed + 1
          const fields = Object.fromEntries([...valuesOf(round), [`round ${round}`, 'kept']])
          const response = await writer.who.post(actionUrl('store'), fields).catch(() => undefined)
          if (!response) return
          expect(response.status).toBe(303)
          writer.confirmed = round
          if (writers.every(({ confirmed }) => confirmed >= goal)) killed ??= server.kill()
        }
      }),
    )
    expect(await killed).toEqual([null, 'SIGKILL'])

    server = await startServer(file)
    for (const { who, confirmed } of writers) {
      const { preferences } = await (await who.fetch(DATA_URL)).json()
      const last = `round ${confirmed + 1}` in preferences ? confirmed + 1 : confirmed
      const marks = Array.from({ length: last }, (_, index) => [`round ${index + 1}`, 'kept'])
      expect(preferences).toEqual(
        Object.fromEntries([...valuesOf(last), ...marks].map(([name, value]) => [name, [value]])),
      )
    }
  }
})
