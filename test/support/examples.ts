import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll } from 'vitest'

const root = join(import.meta.dirname, '../..')

const FENCE = /^( *)```([jt]sx?)\b *(\w*)\n([\s\S]*?)^\1```/gm
const FILE_NAME = /^ *\/\/ ([\w.-]+\.[jt]sx?)$/m

/** Puts a fragment where the word after its fence's language says that it stands. */
function inPlace(place: string, code: string): string {
  if (place === 'portal') return `createPortal({ ...{ pages },\n${code}})`
  if (place === 'portlet') return `definePortlet({ ...{ name: 'example', render: () => '' },\n${code}})`
  const handler = `async ${place}(c) {\n${code}}`
  return `definePortlet({ ...{ name: 'example', render: () => '' }, ${handler} })`
}

export interface Examples {
  /** The file names, in the order of the page. */
  names: string[]
  folder: string
  /** Those that have been loaded. */
  loaded: Set<string>
  /** Imports an example, and gives its exports. */
  load(name: string): Promise<any>
  /** Runs tsc on them all, with `more` files, and gives what it says. That is nothing if they are right. */
  compile(more?: string[]): string
}

/** Against the built declarations, as a user's code is. JavaScript has no annotations, and so can't be strict. */
function compile(folder: string, files: string[], strict: boolean): string {
  const compilerOptions = {
    strict,
    noUncheckedIndexedAccess: strict,
    noEmit: true,
    target: 'es2022',
    module: 'nodenext',
    moduleDetection: 'force',
    lib: ['es2024', 'dom', 'dom.iterable'],
    types: ['node'],
    verbatimModuleSyntax: true,
    skipLibCheck: true,
    checkJs: true,
    jsx: 'react-jsx',
    jsxImportSource: strict ? 'hono/jsx' : 'react',
  }
  writeFileSync(join(folder, 'check.json'), JSON.stringify({ compilerOptions, files }))
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '-p', 'check.json'], {
    cwd: folder,
    encoding: 'utf8',
  })
  return status === 0 ? '' : `tsc failed: ${stdout}${stderr}`
}

/**
 * Writes each TypeScript or JavaScript block of a page to a temporary folder, which goes after the file's tests. A block
 * is named by a line such as `// cart.ts`, by which the others can import it, or else `example-1.ts` and so on.
 */
export function extractExamples(page: string): Examples {
  // Under happy-dom, vitest loads nothing from outside the root.
  const folder = mkdtempSync(join(root, '.examples-'))
  writeFileSync(join(folder, '.gitignore'), '*')
  afterAll(() => rmSync(folder, { recursive: true, force: true }))

  const names = [...readFileSync(join(root, page), 'utf8').matchAll(FENCE)].map(
    ([, , extension, place, code = ''], index) => {
      const name = FILE_NAME.exec(code)?.[1] ?? `example-${index + 1}.${extension}`
      // The flag refuses a second block of the same name.
      writeFileSync(join(folder, name), place ? inPlace(place, code) : code, { flag: 'wx' })
      return name
    },
  )
  const loaded = new Set<string>()
  return {
    names,
    folder,
    loaded,
    load(name) {
      loaded.add(name)
      return import(/* @vite-ignore */ join(folder, name))
    },
    compile: (more = []) =>
      [true, false]
        .map((isTyped) => {
          const files = names.filter((name) => /\.tsx?$/.test(name) === isTyped)
          return files.length ? compile(folder, [...files, ...more], isTyped) : ''
        })
        .join(''),
  }
}
