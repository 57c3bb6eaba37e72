// A server module names a client or a stylesheet by `import.meta.resolve('./chart.client.ts')`. In a test that is a file's
// URL, and here it becomes the URL of the bundle.
import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { dirname, extname, resolve } from 'node:path'
import type { Loader, PartialMessage, Plugin } from 'esbuild'
import { relativePath } from '../support/files.js'
import type { Project } from './project.js'

const USE = /import\.meta\.(?:resolve\(\s*(['"`])(?<path>\.[^'"`$]+)\1\s*,?\s*\)|(?<fact>url|dirname|filename)\b)/g
/** Only what says so by its name is published. */
const FOR_BROWSERS = /(?:[./-]client\.[jt]sx?|\.css)$/
const IMPORT = "\nimport { fileURLToPath as __fileURLToPath } from 'node:url'\n"

export interface Assets {
  urlOf(file: string, importer: string): string
}

const loaderOf = (file: string): Loader => extname(file).replace(/^\.[cm]?/, '') as Loader

/** As in an import, `.js` may stand for `.ts`. */
const findFile = (file: string): string | undefined =>
  [file, file.replace(/\.js$/, '.ts'), file.replace(/\.jsx?$/, '.tsx')].find(existsSync)

/** Tells the uses in code from those in strings and comments: only the former are replaced by `define`. */
async function findUses({ esbuild }: Project, source: string, file: string): Promise<RegExpExecArray[]> {
  const uses = [...source.matchAll(USE)]
  const define = Object.fromEntries(uses.map(({ index }) => [`__use${index}`, `__code${index}_`]))
  const marked = source.replace(USE, (...match) => `__use${match.find((each) => typeof each === 'number')}`)
  // The build itself reports a syntax error.
  const { code } = await esbuild.transform(marked, { loader: loaderOf(file), define }).catch(() => ({ code: '' }))
  return uses.filter(({ index }) => code.includes(`__code${index}_`))
}

function mistakeAt(source: string, file: string, index: number, text: string): PartialMessage {
  const lines = source.slice(0, index).split('\n')
  return {
    text,
    location: {
      file,
      line: lines.length,
      column: lines.at(-1)?.length,
      lineText: source.split('\n')[lines.length - 1],
    },
  }
}

/** All other uses of `import.meta` go on to mean the source file, seen from a module in `outdir`. */
export function importMeta(project: Project, outdir: string, assets: Assets): Plugin {
  const urlOf = (file: string): string =>
    `new URL(${JSON.stringify(relativePath(outdir, file).split('/').map(encodeURIComponent).join('/'))}, import.meta.url).href`

  function replace(
    { groups: { path, fact } = {}, index, input }: RegExpExecArray,
    importer: string,
  ): string | PartialMessage {
    if (fact === 'url') return urlOf(importer)
    if (!path) return `__fileURLToPath(${urlOf(fact === 'dirname' ? dirname(importer) : importer)})`
    const target = resolve(dirname(importer), path)
    if (!FOR_BROWSERS.test(path)) {
      const isClient = /\bclient:\s*$/.test(input.slice(Math.max(index - 20, 0), index))
      return isClient
        ? mistakeAt(input, importer, index, `A client's file needs a name such as "chart.client.ts": rename ${path}`)
        : urlOf(target)
    }
    const file = findFile(target)
    return file
      ? JSON.stringify(assets.urlOf(file, importer))
      : mistakeAt(input, importer, index, `There is no file ${path}`)
  }

  return {
    name: 'import-meta',
    setup: (build) =>
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, async ({ path }) => {
        const source = await readFile(path, 'utf8')
        const errors: PartialMessage[] = []
        let contents = source
        for (const use of source.includes('import.meta') ? (await findUses(project, source, path)).reverse() : []) {
          const code = replace(use, path)
          if (typeof code !== 'string') errors.unshift(code)
          // Every line keeps its number.
          else
            contents =
              contents.slice(0, use.index) +
              code +
              use[0].replace(/[^\n]/g, '') +
              contents.slice(use.index + use[0].length)
        }
        return {
          contents: contents.includes('__fileURLToPath(') ? contents + IMPORT : contents,
          loader: loaderOf(path),
          errors,
        }
      }),
  }
}
