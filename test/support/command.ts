import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { root } from '../../scripts/assets.js'

export const COMMAND = join(root, 'dist/cli/main.js')

/** Without the variables that would tie a nested npm to this checkout, or tell a project that it is being tested. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^NODE_ENV$|^VITEST/.test(name),
  ),
)

export type Files = Record<string, string | Uint8Array>

export function writeAll(folder: string, files: Files): string {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content)
  }
  return folder
}

/** It goes when the test ends. */
export function folderWith(files: Files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  return writeAll(folder, files)
}

/** Stands in for `npm install`, with this checkout's packages. */
export function linkPackages(project: string): string {
  mkdirSync(join(project, 'node_modules'))
  for (const name of readdirSync(join(root, 'node_modules')).filter((each) => !each.startsWith('.')))
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction')
  symlinkSync(root, join(project, 'node_modules/portlet-hub'), 'junction')
  return project
}

/** Never rejects. */
export const runProgram = (
  cwd: string,
  file: string,
  args: string[],
  env = {},
): Promise<{ code: unknown; output: string }> =>
  new Promise((resolve) =>
    execFile(file, args, { cwd, env: { ...CLEAN_ENV, ...env } }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    ),
  )

export const runCommand = (cwd: string, ...args: string[]) => runProgram(cwd, process.execPath, [COMMAND, ...args])

export const typeErrorsOf = async (project: string): Promise<string> =>
  (await runProgram(project, process.execPath, [join(root, 'node_modules/typescript/bin/tsc')])).output

export interface Running {
  origin: string
  /** All that the process has printed. */
  output(): string
  /** Signals the process and its children, as a terminal does. Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>
}

/** Starts a server on a free loopback port, and resolves when it has printed its address. */
export function startProgram(cwd: string, [file, ...args]: string[], env: NodeJS.ProcessEnv = {}): Promise<Running> {
  const child = spawn(file!, args, { cwd, env: { ...CLEAN_ENV, PORT: '0', HOST: '127.0.0.1', ...env }, detached: true })
  const exited = once(child, 'close')
  let output = ''
  async function stop(signal: NodeJS.Signals = 'SIGTERM') {
    if (child.exitCode === null && !child.signalCode) process.kill(-child.pid!, signal)
    return (await exited)[0]
  }
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(output)?.[0]
        if (origin) resolve({ origin, output: () => output, stop })
      })
    }
    exited.then(() => reject(new Error(`The server didn't start:\n${output}`)), reject)
  })
}

/** It stops when the test ends. */
export async function startForTest(...args: Parameters<typeof startProgram>): Promise<Running> {
  const running = await startProgram(...args)
  onTestFinished(() => running.stop().then(() => {}))
  return running
}

export const DEV = [process.execPath, COMMAND, 'dev']
export const START = [process.execPath, 'dist/server.js']
