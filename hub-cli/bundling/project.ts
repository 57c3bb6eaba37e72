import { existsSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import type * as Esbuild from 'esbuild'
import { CommandError } from '../support/errors.js'

/** The project in the working directory. */
export interface Project {
  root: string
  entry: string
  /** Its own copy, so that the package needs none. */
  esbuild: typeof Esbuild
}

const ENTRIES = ['src/app.ts', 'src/app.tsx']

export function openProject(given: string | undefined): Project {
  const root = realpathSync(process.cwd())
  const entry = (given ? [given] : ENTRIES).map((path) => resolve(root, path)).find(existsSync)
  if (!entry)
    throw new CommandError(
      `There is no ${given ?? ENTRIES.join(' or ')} in ${root}. Run this in a project's folder, or name the module that exports your Hono app.`,
    )
  const require = createRequire(join(root, 'package.json'))
  for (const [name, flag] of [
    ['esbuild', '--save-dev '],
    ['hono', ''],
    ['@hono/node-server', ''],
  ] as const) {
    try {
      require.resolve(name)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') continue
      throw new CommandError(
        `The project lacks ${name}. Run "npm install", or add it with "npm install ${flag}${name}".`,
      )
    }
  }
  return { root, entry: realpathSync(entry), esbuild: require('esbuild') }
}
