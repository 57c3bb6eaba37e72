import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll } from 'vitest'

const root = join(import.meta.dirname, '../..')

const FENCE = /^( *)```(?:[jt]sx?|typescript|javascript)\b.*\n([\s\S]*?)^\1```/gm
const FILE_NAME = /^ *\/\/ ([\w.-]+\.[jt]sx?)$/m

export interface Examples {
  /** The file names, in the order of the page. */
  names: string[]
  folder: string
  /** Those that have been loaded. */
  loaded: Set<string>
  /** Imports an example, and gives its exports. */
  load(name: string): Promise<any>
  /** Runs tsc on them all, in strict mode, and gives what it says. That is nothing if they are right. */
  compile(): string
}

/** The declarations of `exports` lie under dist/types as their sources do under the root, so no build is needed. */
function sourcePaths(): Record<string, string[]> {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  return Object.fromEntries(
    Object.entries<{ types?: string }>(exports).flatMap(([entry, { types }]) =>
      types ? [[name + entry.slice(1), [join(root, types.replace('dist/types/', '').replace('.d.ts', '.ts'))]]] : [],
    ),
  )
}

function compile(folder: string, names: string[]): string {
  const config = {
    extends: join(root, 'tsconfig.json'),
    compilerOptions: {
      noEmit: true,
      emitDeclarationOnly: false,
      declaration: false,
      rootDir: root,
      allowJs: true,
      checkJs: true,
      types: ['node'],
      jsx: 'react-jsx',
      jsxImportSource: 'hono/jsx',
      paths: sourcePaths(),
    },
    include: [...names, join(root, 'hub-server/page/virtual.d.ts')],
  }
  writeFileSync(join(folder, 'check.json'), JSON.stringify(config))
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

  const names = [...readFileSync(join(root, page), 'utf8').matchAll(FENCE)].map(([block, , code = ''], index) => {
    const extension = /^ *```j/.test(block) ? 'js' : 'ts'
    const name = FILE_NAME.exec(code)?.[1] ?? `example-${index + 1}.${extension}`
    // The flag refuses a second block of the same name.
    writeFileSync(join(folder, name), code, { flag: 'wx' })
    return name
  })
  const loaded = new Set<string>()
  return {
    names,
    folder,
    loaded,
    load(name) {
      loaded.add(name)
      return import(/* @vite-ignore */ join(folder, name))
    },
    compile: () => compile(folder, names),
  }
}
