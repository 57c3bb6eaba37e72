import { execFile } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { appendFile, mkdtemp, readFile, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { freePort } from './listen.js'

export interface TemporaryPostgres {
  /** The superuser's URL for the database `postgres`. It stays the same after `stop` and `start`. */
  url: string
  /** Makes an empty database, and gives its URL. */
  createDatabase(): Promise<string>
  /** Ends every connection and stops. `'immediate'` is a crash: the next start recovers from the log. */
  stop(mode?: 'fast' | 'immediate'): Promise<void>
  /** Resolves when the server takes connections. Does nothing if it is running. */
  start(): Promise<void>
  /** Stops the server and removes its files. */
  dispose(): Promise<void>
}

const DEBIAN = '/usr/lib/postgresql'
const MISSING = `No PostgreSQL server was found in ${DEBIAN}/*/bin or on PATH`
const exec = promisify(execFile)
const isRoot = process.getuid?.() === 0
const binaries = findBinaries()

/**
 * Whether to run the PostgreSQL tests. With `CI=true` it is always true, so that a missing server fails them.
 *
 * @example
 * describe.skipIf(!hasPostgres)('on PostgreSQL', () => {})
 */
export const hasPostgres = binaries !== undefined || process.env.CI === 'true'

// Not `console`, whose output vitest may hide for a file in which nothing ran.
if (!hasPostgres) process.stderr.write(`${MISSING}: the PostgreSQL tests are skipped.\n`)

/**
 * Starts a temporary cluster on a free loopback port.
 *
 * @example
 * const server = await startPostgres()
 * const sql = postgres(await server.createDatabase())
 * await sql.end()
 * await server.dispose()
 */
export async function startPostgres(): Promise<TemporaryPostgres> {
  if (!binaries) throw new Error(`${MISSING}. Install one, for example with: apt-get install postgresql`)
  const directory = await mkdtemp(join(tmpdir(), 'portlet-hub-postgres-'))
  const data = join(directory, 'data')
  const log = join(directory, 'log')
  const port = await freePort()
  const origin = `postgres://postgres@127.0.0.1:${port}`
  const isRunning = () => existsSync(join(data, 'postmaster.pid'))
  let databases = 0

  // PostgreSQL refuses to run as root.
  const run = (name: string, ...args: string[]) =>
    isRoot
      ? exec('runuser', ['-u', 'postgres', '--', join(binaries, name), ...args], { cwd: directory })
      : exec(join(binaries, name), args, { cwd: directory })

  const server: TemporaryPostgres = {
    url: `${origin}/postgres`,
    async createDatabase() {
      const name = `test_${++databases}`
      await run('createdb', '-h', '127.0.0.1', '-p', String(port), '-U', 'postgres', name)
      return `${origin}/${name}`
    },
    async start() {
      if (isRunning()) return
      await run('pg_ctl', 'start', '-w', '-D', data, '-l', log).catch(async (cause) => {
        throw new Error(`PostgreSQL didn't start:\n${await readFile(log, 'utf8').catch(() => '')}`, { cause })
      })
    },
    async stop(mode = 'fast') {
      if (isRunning()) await run('pg_ctl', 'stop', '-w', '-D', data, '-m', mode)
    },
    async dispose() {
      await server.stop('immediate')
      await rm(directory, { recursive: true, force: true })
    },
  }

  try {
    if (isRoot) await exec('chown', ['postgres', directory])
    await run('initdb', '-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync')
    // fsync matters only if the machine goes down, and without it a crashed cluster restarts at once.
    const settings = [`port = ${port}`, "listen_addresses = '127.0.0.1'", "unix_socket_directories = ''", 'fsync = off']
    await appendFile(join(data, 'postgresql.conf'), `${settings.join('\n')}\n`)
    await server.start()
    return server
  } catch (error) {
    await server.dispose()
    throw error
  }
}

function findBinaries(): string | undefined {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : []
  const path = process.env.PATH?.split(delimiter) ?? []
  return [...versions.map((version) => join(DEBIAN, version, 'bin')), ...path].find((directory) =>
    ['postgres', 'initdb', 'pg_ctl', 'createdb'].every((name) => existsSync(join(directory, name))),
  )
}
