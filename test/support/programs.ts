import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

export const onPath = (...names: string[]): string | undefined =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((file) => existsSync(file))

/** Whether to run the tests that need this program. With `CI=true` it is always true, so that a missing one fails them. */
export function hasProgram(name: string): boolean {
  if (onPath(name) || process.env.CI === 'true') return true
  // Not `console`, whose output vitest may hide for a file in which nothing ran.
  process.stderr.write(`No ${name} is on PATH: the tests that need it are skipped.\n`)
  return false
}
