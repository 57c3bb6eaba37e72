import Database from 'libsql'

const file = process.env.NODE_ENV === 'test' ? ':memory:' : (process.env.DATABASE_FILE ?? 'portal.sqlite')

/** It holds the portal's sessions and preferences, and your own tables. */
export const database = new Database(file)
database.exec('PRAGMA journal_mode = WAL')
