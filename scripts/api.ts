// `npm run api` writes the snapshot of the public declarations. A test compares it with the build.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { root } from './assets.js'

export const SNAPSHOT: string = join(root, 'test/package/api.txt')

const withoutComments = (text: string): string => text.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')

/** A declaration file's statements: each starts in the first column. */
const statementsOf = (file: string): string[] =>
  withoutComments(readFileSync(file, 'utf8'))
    .split(/\n(?=[a-z])/)
    .map((statement) => statement.trim())

const declaredName = (statement: string): string | undefined =>
  /^(?:export )?(?:declare )?(?:abstract )?(?:interface|type|class|const|function) (\w+)/.exec(statement)?.[1]

/** The file that a statement imports or re-exports from, if it is one of ours. */
function sourceOf(file: string, statement: string): string | undefined {
  const path = /from '(\.[^']+)\.js'/.exec(statement)?.[1]
  return path && join(dirname(file), `${path}.d.ts`)
}

/** Each entry point's exports, then every declaration that they lead to, without comments. */
export function publicDeclarations(): string {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const reached = new Map<string, string>()
  const follow = (file: string, name: string): void => {
    const key = `${name} (${relative(join(root, 'dist/types'), file).replaceAll('\\', '/')})`
    const statements = statementsOf(file)
    const own = statements.filter((statement) => declaredName(statement) === name).join('\n')
    if (reached.has(key)) return
    if (own) {
      reached.set(key, own)
      // A word before a colon or a bracket is the name of a member or a parameter.
      for (const word of new Set(own.match(/\b\w+\b(?!\??[:(])/g))) follow(file, word)
      return
    }
    const origin = statements.find(
      (statement) => sourceOf(file, statement) && new RegExp(`[{,] (type )?${name}[, ]`).test(statement),
    )
    const source = origin && sourceOf(file, origin)
    if (source && existsSync(source)) follow(source, name)
  }

  const entries = Object.entries<{ types?: string }>(exports).flatMap(([entry, { types }]) => {
    if (!types) return []
    const file = join(root, types)
    const names = statementsOf(file)
      .filter((statement) => statement.startsWith('export'))
      .flatMap(
        (statement) => declaredName(statement) ?? /\{(.*)\}/s.exec(statement)?.[1]?.match(/\b(?!type\b)\w+/g) ?? [],
      )
    for (const name of names) follow(file, name)
    return [`portlet-hub${entry.slice(1)}: ${names.sort().join(', ')}`]
  })
  const declarations = [...reached].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, text]) => text)
  return `${entries.join('\n')}\n\n${declarations.join('\n')}\n`
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SNAPSHOT, publicDeclarations())
