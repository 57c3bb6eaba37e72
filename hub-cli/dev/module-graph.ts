// Node keeps a module by its URL. So each source file is compiled by itself, to a name that holds its version. A new version
// imports the old ones of the files that haven't changed, which therefore keep their state.
import { existsSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Plugin } from 'esbuild'
import { stableUrlOf } from '../bundling/browser-bundle.js'
import { importMeta } from '../bundling/import-meta.js'
import type { Project } from '../bundling/project.js'
import type { Outputs } from './messages.js'

interface Module {
  name: string
  /** By source file: the names that it takes from there. `*` is all, and none is an import for its effects. */
  imports: Map<string, string[]>
  /** The files that it loads by `import()`. */
  lazy: Set<string>
  /** Its clients and stylesheets. */
  assets: Set<string>
}

const RESOLVING = Symbol()

/** In esbuild's output, which has one shape. */
function importedNames(code: string, name: string): string[] {
  return [...code.matchAll(/^(?:import|export) ([^;"]*?) ?(?:from )?"\.\/([^"]+)";$/gm)]
    .filter(([, , from]) => from === name)
    .flatMap(([, clause = '']) => {
      const [, outside = '', inside = ''] = /^([^{]*)\{?([^}]*)/.exec(clause) ?? []
      const named = inside
        .split(',')
        .flatMap((each) => each.trim().split(' ', 1))
        .filter(Boolean)
      return [...named, ...(outside.includes('*') ? ['*'] : outside ? ['default'] : [])]
    })
}

let lastVersion = 0

/** The server's modules at one moment. It never changes, so the one that is running outlasts a failed build. */
export class ModuleGraph {
  readonly #project: Project
  readonly #outdir: string
  readonly #modules: Map<string, Module>

  constructor(project: Project, outdir: string, modules = new Map<string, Module>()) {
    this.#project = project
    this.#outdir = outdir
    this.#modules = modules
  }

  get files(): string[] {
    return [...this.#modules.keys()]
  }

  get assets(): string[] {
    return [...new Set([...this.#modules.values()].flatMap(({ assets }) => [...assets]))].sort()
  }

  /** The files that name a client or a stylesheet which is gone. */
  get danglingFiles(): string[] {
    return [...this.#modules].flatMap(([file, { assets }]) => ([...assets].every(existsSync) ? [] : file))
  }

  /** Those that have run once the entry has. */
  get eagerFiles(): string[] {
    const files = new Set([this.#project.entry])
    for (const file of files) for (const each of this.#modules.get(file)?.imports.keys() ?? []) files.add(each)
    return [...files]
  }

  outputsOf(files: Iterable<string>): Outputs {
    return new Map([...files].map((file) => [file, join(this.#outdir, this.#modules.get(file)?.name ?? '')]))
  }

  /**
   * The modules that must run again for these changes. It ends at those which are imported for their portlets alone, since a
   * deployment replaces those. It holds the entry if that is not enough.
   */
  affectedBy(changed: string[], portlets: Map<string, string[]>): Set<string> {
    const affected = new Set(changed)
    for (const file of affected) {
      for (const [importer, { imports, lazy }] of this.#modules) {
        const names = imports.get(file)
        const takesPortlets = !!names?.length && names.every((name) => portlets.get(file)?.includes(name))
        const isPortletItself = portlets.has(importer) && importer !== this.#project.entry
        if (lazy.has(file) || (names && (!takesPortlets || isPortletItself))) affected.add(importer)
      }
    }
    return affected
  }

  /** With new versions of these files, and the files that they now import. */
  async recompile(files: Iterable<string>): Promise<ModuleGraph> {
    const modules = new Map(this.#modules)
    const waiting: string[] = []
    const add = (file: string): Module => {
      const module = {
        name: `${basename(file).replace(/\W/g, '_')}.${++lastVersion}.mjs`,
        imports: new Map(),
        lazy: new Set<string>(),
        assets: new Set<string>(),
      }
      modules.set(file, module)
      waiting.push(file)
      return module
    }
    for (const file of files) add(file)
    while (waiting.length) await this.#compile(waiting.splice(0), (file) => modules.get(file) ?? add(file))
    return new ModuleGraph(this.#project, this.#outdir, modules)
  }

  async #compile(files: string[], moduleOf: (file: string) => Module): Promise<void> {
    const project = this.#project
    const apart: Plugin = {
      name: 'apart',
      setup: (build) =>
        build.onResolve({ filter: /./ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
          if (kind === 'entry-point' || pluginData === RESOLVING) return
          const found = await build.resolve(path, { kind, importer, resolveDir, pluginData: RESOLVING })
          if (found.errors.length || found.external) return
          const { imports, lazy } = moduleOf(importer)
          if (kind === 'dynamic-import') lazy.add(found.path)
          else imports.set(found.path, [])
          return { path: `./${moduleOf(found.path).name}`, external: true }
        }),
    }
    const urlOf = (file: string, importer: string): string =>
      moduleOf(importer).assets.add(file) && stableUrlOf(project, file)
    const { outputFiles } = await project.esbuild.build({
      absWorkingDir: project.root,
      entryPoints: files.map((file) => ({ in: file, out: moduleOf(file).name.replace(/\.mjs$/, '') })),
      outdir: this.#outdir,
      outExtension: { '.js': '.mjs' },
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      target: 'node20',
      // The file is compiled to JavaScript.
      supported: { 'import-attributes': false, 'import-assertions': false },
      sourcemap: 'inline',
      plugins: [apart, importMeta(project, this.#outdir, { urlOf })],
      write: false,
      logLevel: 'silent',
    })
    const codes = new Map(outputFiles.map(({ path, text }) => [basename(path), text]))
    for (const { name, imports } of files.map(moduleOf)) {
      const code = codes.get(name) as string
      writeFileSync(join(this.#outdir, name), code)
      for (const file of imports.keys()) imports.set(file, importedNames(code, moduleOf(file).name))
    }
  }
}
