import { describe, expect, test } from 'vitest'
import { openLab, stopClock } from '../state/lab.js'
import { databases, open } from '../stores/databases.js'

for (const database of databases) {
  describe.skipIf(database.skip)(database.name, () => {
    const create = database.use()

    test("expired sessions go, with their visitors' preferences, and users' preferences stay", async () => {
      const wait = stopClock()
      const { store, query } = open(await create())
      const table = database.name === 'PostgreSQL' ? 'portlet_hub_records' : 'portlet_hub_entries'
      const marks = async () =>
        JSON.stringify(await query(`SELECT * FROM ${table}`))
          .match(/mark-\w+/g)
          ?.sort()
      const { browser } = openLab({}, { store })
      const ann = browser('ann')
      await ann.store({ x: 'mark-user' })
      await ann.action((c) => c.session.set('n', 'mark-session'))
      await browser().store({ x: 'mark-visitor' })
      expect(await marks()).toEqual(['mark-session', 'mark-user', 'mark-visitor'])

      wait(30 * 60)
      await browser().store({ x: 'mark-new' })
      expect(await marks()).toEqual(['mark-new', 'mark-user'])
    })
  })
}
