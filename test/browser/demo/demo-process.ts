import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { vi } from 'vitest'

export const ROOT = join(import.meta.dirname, '../../..')

/** Long enough for a loaded machine. */
export const PATIENCE = { timeout: 25_000 }

export interface Demo {
  origin: string
  /** All that the process has printed. */
  output(): string
  /** Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>
}

export const temporaryFolder = (): Promise<string> => mkdtemp(join(tmpdir(), 'portlet-hub-demo-'))

/** Starts the demo as a child process on a free port, by default with a SQLite file of its own. */
export async function startDemo(env: NodeJS.ProcessEnv = {}, cwd = ROOT): Promise<Demo> {
  const folder = await temporaryFolder()
  const child = spawn(process.execPath, ['--import', 'tsx', 'demo/main.ts'], {
    cwd,
    env: { ...process.env, PORT: '0', DATABASE_URL: '', SQLITE_FILE: join(folder, 'demo.sqlite'), ...env },
  })
  const exited = once(child, 'close').finally(() => rm(folder, { recursive: true, force: true }))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))

  const findOrigin = (): string | undefined => /http:\/\/127\.0\.0\.1:\d+/.exec(output)?.[0]
  await vi
    .waitUntil(() => findOrigin() || child.exitCode !== null, { timeout: 60_000 })
    .catch(() => child.kill('SIGKILL'))
  const origin = findOrigin()
  if (!origin) throw new Error(`The demo didn't start:\n${output}`)
  return {
    origin,
    output: () => output,
    async stop(signal = 'SIGTERM') {
      child.kill(signal)
      return (await exited)[0]
    },
  }
}
