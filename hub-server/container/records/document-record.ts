import type { StoredRecord } from '../../definitions/store.js'
import { HttpError } from '../../support/http-error.js'
import { backOff } from './leases.js'
import type { Records } from './records.js'

const ENTRY = 'json'
const MOST_CONFLICTS = 20

/** The text of a record that holds one JSON value, such as a page's arrangement. */
export const textOf = (record: StoredRecord | undefined): string | undefined => record?.entries.get(ENTRY)

/** Makes a change to the latest value, and makes it again if another has come first. So neither change is lost. */
export async function changeDocument<T>(records: Records, id: string, change: (value: T | undefined) => T): Promise<T> {
  for (let conflicts = 0; conflicts < MOST_CONFLICTS; conflicts++) {
    const [record] = await records.read([id])
    const value = change(JSON.parse(textOf(record) ?? 'null') ?? undefined)
    const changes = new Map([[ENTRY, JSON.stringify(value)]])
    if (await records.commit({ expect: [{ id, entries: record?.entries ?? 'missing' }], write: [{ id, changes }] }))
      return value
    await backOff(conflicts)
  }
  throw new HttpError(503, 'Too many others are changing this at the moment. Try again shortly.', { reason: 'busy' })
}
