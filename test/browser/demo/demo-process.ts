import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root } from '../../../scripts/assets.js'
import { DEV, linkPackages, type Running, runCommand, START, startProgram } from '../../support/command.js'

/** Long enough for a loaded machine. */
export const PATIENCE = { timeout: 25_000 }

export interface Demo extends Running {
  folder: string
}

export const temporaryFolder = (): Promise<string> => mkdtemp(join(tmpdir(), 'portlet-hub-demo-'))

/** Starts a copy of the demo on a free port, by default built, and with a SQLite file of its own. */
export async function startDemo(env: NodeJS.ProcessEnv = {}, { isDev = false } = {}): Promise<Demo> {
  const folder = await temporaryFolder()
  await cp(join(root, 'demo'), folder, { recursive: true, filter: (file) => !/\.sqlite|\.portlet-hub/.test(file) })
  await writeFile(join(linkPackages(folder), 'package.json'), '{ "type": "module" }')
  const built = isDev ? undefined : await runCommand(folder, 'build', 'app.ts')
  if (built?.code) throw new Error(built.output)
  const running = await startProgram(folder, isDev ? [...DEV, 'app.ts'] : START, {
    DATABASE_URL: '',
    SQLITE_FILE: '',
    ...env,
  })
  return {
    ...running,
    folder,
    stop: (signal) => running.stop(signal).finally(() => rm(folder, { recursive: true, force: true })),
  }
}
