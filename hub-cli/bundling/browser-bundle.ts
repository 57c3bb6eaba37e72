import { createHash } from 'node:crypto'
import { basename, join, resolve } from 'node:path'
import type { Plugin } from 'esbuild'
import { relativePath } from '../support/files.js'
import type { Project } from './project.js'

export const ASSETS = '/_assets'
const COPIED = 'png jpg jpeg gif svg webp avif ico woff woff2 ttf otf eot'.split(' ')

export interface BrowserBundle {
  /** By URL path. */
  files: Map<string, Uint8Array>
  /** By source file. */
  urls: Map<string, string>
  inputs: Set<string>
}

const guards: Plugin = {
  name: 'guards',
  setup(build) {
    build.onResolve({ filter: /^portlet-hub\/(server|sqlite|postgres|redis|otel)$/ }, ({ path }) => ({
      errors: [
        {
          text: `A client imports this file, which would publish server code (${path}). Write "import type" in the client.`,
        },
      ],
    }))
    // A path from the root names a file of public/.
    build.onResolve({ filter: /^\// }, ({ kind }) =>
      kind === 'url-token' || kind === 'import-rule' ? { external: true } : undefined,
    )
  },
}

/** Two files of one name get two URLs. */
function nameOf({ root }: Project, file: string): string {
  const stem = basename(file)
    .replace(/\.\w+$/, '')
    .replace(/[^\w.-]/g, '_')
  return `${stem}-${createHash('sha256').update(relativePath(root, file)).digest('hex').slice(0, 4)}`
}

/** In development a file keeps its URL, whatever is in it. */
export const stableUrlOf = (project: Project, file: string): string =>
  `${ASSETS}/${nameOf(project, file)}.${file.endsWith('.css') ? 'css' : 'js'}`

/** For the styles that a client imports. */
const linkTo = (url: string): string =>
  `\ndocument.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: ${JSON.stringify(url)} }))\n`

/** Bundles clients and stylesheets together, so that what they share is in chunks. */
export async function bundleForBrowser(
  project: Project,
  entries: string[],
  mode: 'development' | 'production',
): Promise<BrowserBundle> {
  const { root, esbuild } = project
  const isProduction = mode === 'production'
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: entries.map((file) => ({ in: file, out: nameOf(project, file) })),
    entryNames: isProduction ? '[name]-[hash]' : '[name]',
    outdir: join(root, ASSETS),
    publicPath: ASSETS,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    minify: isProduction,
    sourcemap: !isProduction && 'inline',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    loader: Object.fromEntries(COPIED.map((extension) => [`.${extension}`, 'file'])),
    plugins: [guards],
    metafile: true,
    write: false,
    logLevel: 'silent',
  })
  const files = new Map(outputFiles.map(({ path, contents }) => [`/${relativePath(root, path)}`, contents]))
  const urls = new Map<string, string>()
  for (const [path, { entryPoint, cssBundle }] of Object.entries(metafile.outputs)) {
    if (cssBundle)
      files.set(`/${path}`, Buffer.concat([files.get(`/${path}`) as Uint8Array, Buffer.from(linkTo(`/${cssBundle}`))]))
    // The script's fingerprint doesn't cover the name of its styles.
    if (entryPoint) urls.set(resolve(root, entryPoint), `/${path}${cssBundle ? `?${basename(cssBundle)}` : ''}`)
  }
  return { files, urls, inputs: new Set(Object.keys(metafile.inputs).map((path) => resolve(root, path))) }
}
