import { postgresStore } from 'portlet-hub/postgres'
import postgres from 'postgres'
import { describe, expect, onTestFinished, test } from 'vitest'
import { hasPostgres } from '../../support/postgres.js'
import { usePostgres } from '../stores/databases.js'
import { ACTION, cart, openServer } from './submits.js'

describe.skipIf(!hasPostgres)('round trips to PostgreSQL, clean-up aside', () => {
  const database = usePostgres()

  async function open(login: string | undefined) {
    const statements: string[] = []
    const sql = postgres(await database().createDatabase(), { max: 1, onnotice() {} })
    onTestFinished(() => sql.end({ timeout: 0 }))
    const counted = {
      unsafe(text: string, ...rest: any[]) {
        if (!text.includes('SKIP LOCKED')) statements.push(text)
        return sql.unsafe(text, ...rest)
      },
    }
    const action = (c: any) => (c.parameters.getValue('bad') ? c.refuseForm({ bad: 'No' }) : (cart.action as any)(c))
    const who = openServer({ a: { ...cart, cache: 60, action } }, { store: postgresStore(counted as never) }).browser(
      login,
    )
    await who.submit({ asks: true })
    const count = async (work: () => Promise<unknown>) => {
      statements.length = 0
      await work()
      return statements.length
    }
    return { who, count }
  }

  test.each(['ann', undefined])('for %s are one for a page, and three for an action', async (login) => {
    const { who, count } = await open(login)
    expect({
      firstPage: await count(() => who.text('/')),
      firstAction: await count(() => who.submit()),
      action: await count(() => who.submit()),
      refusedForm: await count(() => who.submit({ fields: { bad: '1' } })),
      plainForm: await count(() => who.post(ACTION)),
      page: await count(() => who.text('/')),
    }).toEqual({ firstPage: 1, firstAction: 3, action: 3, refusedForm: 3, plainForm: 3, page: 1 })
  })
})
