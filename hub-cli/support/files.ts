import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CommandError } from './errors.js'

/** Contents by relative path, with `/` between its segments. */
export type Files = Map<string, string | Uint8Array>

/** The folder of this copy of the package. The command's files are all in dist/cli/. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL('../..', import.meta.url))

export const relativePath = (from: string, to: string): string => relative(from, to).replaceAll(sep, '/')

/** The files below a folder, which may be missing. */
export function listFiles(folder: string): string[] {
  if (!existsSync(folder)) return []
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  return paths
    .filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
    .map((path) => path.replaceAll(sep, '/'))
    .sort()
}

/** A repository that has only been initialised counts as empty. */
export function assertEmpty(folder: string): void {
  if (!existsSync(folder)) return
  if (!statSync(folder).isDirectory()) throw new CommandError(`${folder} is a file. Name an empty or new folder.`)
  if (readdirSync(folder).some((name) => name !== '.git'))
    throw new CommandError(`${folder} is not empty. Name an empty or new folder.`)
}

/** It replaces no file, and writes none outside the folder. */
export function writeFiles(folder: string, files: Files): void {
  for (const [path, content] of files) {
    const file = join(folder, path)
    if (relativePath(folder, file).split('/')[0] === '..') throw new CommandError(`${path} would be outside ${folder}.`)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, content, { flag: 'wx' })
  }
}
