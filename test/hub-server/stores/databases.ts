import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { hasPostgres, startPostgres, type TemporaryPostgres } from '../../support/postgres.js'
import { type Connection, connect } from './connect.js'

export function temporaryFile(): string {
  const directory = mkdtempSync(join(tmpdir(), 'portlet-hub-sqlite-'))
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }))
  return join(directory, 'portal.db')
}

/** One cluster for the enclosing `describe`. */
export function usePostgres(): () => TemporaryPostgres {
  let server: TemporaryPostgres
  beforeAll(async () => {
    server = await startPostgres()
  })
  afterAll(() => server?.dispose())
  return () => server
}

/** A connection that is closed when the test ends. */
export function open(address: string): Connection {
  const connection = connect(address)
  onTestFinished(connection.close)
  return connection
}

export function changes(entries: Record<string, string | null> = {}): Map<string, string | null> {
  return new Map(Object.entries(entries))
}

async function walFile(): Promise<string> {
  const file = temporaryFile()
  await open(file).query('PRAGMA journal_mode = WAL')
  return file
}

/** Called in a `describe`, each `use` gives a function that makes an empty database and resolves to its address. */
export const databases: { name: string; skip: boolean; use(): () => Promise<string> }[] = [
  { name: 'SQLite', skip: false, use: () => async () => temporaryFile() },
  { name: 'SQLite in WAL mode', skip: false, use: () => walFile },
  {
    name: 'PostgreSQL',
    skip: !hasPostgres,
    use() {
      const server = usePostgres()
      return () => server().createDatabase()
    },
  },
]
