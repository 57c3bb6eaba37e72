import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { report } from './report.js'

/** Lines and characters of code, as Biome has formatted it. Blank lines, comments, tests and `shared/` are left out: the database, the styles, bundling and the server's start. */
export function measure(folder: string): { lines: number; characters: number } {
  const path = join(import.meta.dirname, '..', folder)
  const code = readdirSync(path)
    .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
    .flatMap((name) => readFileSync(join(path, name), 'utf8').split('\n'))
    .filter((line) => !/^\s*($|\/\/|\/\*|\*)/.test(line))
  return { lines: code.length, characters: code.join('').replace(/\s/g, '').length }
}

export async function benchLines(): Promise<void> {
  const [ours, theirs] = [measure('examples/help-desk'), measure('bench/help-desk')]
  report(
    'Lines of the help desk / with Hono and htmx',
    ours.lines / theirs.lines,
    { atMost: 0.85 },
    `${ours.lines} against ${theirs.lines}`,
  )
  report(
    'Its characters, without white space',
    ours.characters / theirs.characters,
    undefined,
    `${ours.characters} against ${theirs.characters}`,
  )
}
