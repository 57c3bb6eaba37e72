import { randomUUID } from 'node:crypto'
import { join } from 'node:path'

const { env } = process

export const DATABASE_URL = env.DATABASE_URL
export const SQLITE_FILE = env.SQLITE_FILE || join(import.meta.dirname, '../greenhouse.sqlite')
/** Without a fixed secret, a restart logs everyone out. */
export const COOKIE_SECRET = env.COOKIE_SECRET || randomUUID()
