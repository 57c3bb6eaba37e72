import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Metafile } from 'esbuild'
import { describeProblem } from '../../hub-protocol/development.js'
import { bundleForBrowser } from '../bundling/browser-bundle.js'
import { type Assets, importMeta } from '../bundling/import-meta.js'
import { problemsOfBuild } from '../bundling/problems.js'
import { openProject, type Project } from '../bundling/project.js'
import { CommandError } from '../support/errors.js'
import { type Files, listFiles, PACKAGE_ROOT, relativePath, writeFiles } from '../support/files.js'

/** It sets the variable before any module reads it. */
const LAUNCHER = `process.env.NODE_ENV ??= 'production'
process.setSourceMapsEnabled(true)
const [{ start }, app] = await Promise.all([import('./start.js'), import('./app.js')])
start(app, new URL('public', import.meta.url))
`

/** Packages stay outside, since some have native code or read their own files. */
async function bundleServer(
  project: Project,
  outdir: string,
  assets: Assets,
): Promise<{ files: Files; metafile: Metafile }> {
  const { outputFiles, metafile } = await project.esbuild.build({
    absWorkingDir: project.root,
    entryPoints: { app: project.entry },
    outdir,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    sourcemap: true,
    plugins: [importMeta(project, outdir, assets)],
    metafile: true,
    write: false,
    logLevel: 'silent',
  })
  return { files: new Map(outputFiles.map(({ path, contents }) => [relativePath(outdir, path), contents])), metafile }
}

function warnOfDevDependencies({ root }: Project, { outputs }: Metafile): void {
  const manifest = join(root, 'package.json')
  const { dependencies = {}, devDependencies = {} } = existsSync(manifest)
    ? JSON.parse(readFileSync(manifest, 'utf8'))
    : {}
  const imported = Object.values(outputs).flatMap(({ imports }) => imports.map(({ path }) => `${path}/`))
  for (const name of Object.keys(devDependencies)) {
    if (!(name in dependencies) && imported.some((path) => path.startsWith(`${name}/`)))
      console.warn(`The server imports ${name}. Move it from devDependencies to dependencies.`)
  }
}

/** The first pass over the server finds the clients, and the second gives it their fingerprinted URLs. */
async function bundleAll(project: Project, outdir: string): Promise<Files> {
  const entries = new Set<string>()
  await bundleServer(project, outdir, { urlOf: (file) => entries.add(file) && '' })
  const browser = await bundleForBrowser(project, [...entries].sort(), 'production')
  const { files, metafile } = await bundleServer(project, outdir, { urlOf: (file) => browser.urls.get(file) as string })
  warnOfDevDependencies(project, metafile)
  const publicFolder = join(project.root, 'public')
  for (const path of listFiles(publicFolder)) files.set(`public/${path}`, readFileSync(join(publicFolder, path)))
  for (const [url, contents] of browser.files) files.set(`public${url}`, contents)
  return files.set('start.js', readFileSync(join(PACKAGE_ROOT, 'dist/cli/start.js'))).set('server.js', LAUNCHER)
}

/** A build that fails leaves the last one as it is. */
export async function build(entry?: string): Promise<void> {
  const project = openProject(entry)
  const outdir = join(project.root, 'dist')
  const files = await bundleAll(project, outdir).catch((error) => {
    throw new CommandError(`The build failed.\n${problemsOfBuild(error).map(describeProblem).join('\n')}`)
  })
  rmSync(outdir, { recursive: true, force: true })
  writeFiles(outdir, files)
  console.log(`Wrote ${files.size} files into dist/. Start it with "node dist/server.js".`)
}
