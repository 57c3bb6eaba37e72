// Builds dist/: the ES modules, the command, the two script-tag files and the declarations.
import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { buildScript, root, SCRIPTS, virtualModules } from './assets.js'

const BROWSER = { index: 'hub-client/index.ts', dom: 'hub-client/dom/index.ts' }

const SERVER = {
  server: 'hub-server/index.ts',
  sqlite: 'hub-server/stores/sqlite/index.ts',
  postgres: 'hub-server/stores/postgres/index.ts',
  redis: 'hub-server/stores/redis/index.ts',
  otel: 'hub-server/otel/index.ts',
  descriptor: 'hub-server/descriptor/index.ts',
  testing: 'hub-server/testing/index.ts',
}

/** The testing kit uses the hub that its user imports, and no copy of it. */
const sharedHub: Plugin = {
  name: 'shared-hub',
  setup: (plugin) =>
    plugin.onResolve({ filter: /hub-client\/(dom\/)?index\.js$/ }, ({ path }) => ({
      path: path.includes('/dom/') ? './dom.js' : './index.js',
      external: true,
    })),
}

const dist = join(root, 'dist')
const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
rmSync(dist, { recursive: true, force: true })

const modules: BuildOptions = {
  absWorkingDir: root,
  outdir: dist,
  chunkNames: 'chunks/[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  sourcemap: true,
}
await build({ ...modules, entryPoints: BROWSER })
await build({ ...modules, entryPoints: SERVER, plugins: [virtualModules, sharedHub] })

// The command holds its libraries, so that nobody has to install them. Its other two files run inside a project, on that
// project's Hono.
const command: BuildOptions = {
  ...modules,
  outdir: join(dist, 'cli'),
  chunkNames: '[name]-[hash]',
  platform: 'node',
  external: ['esbuild', 'hono', '@hono/node-server', 'bufferutil', 'utf-8-validate'],
  sourcemap: false,
  plugins: [virtualModules],
}
await build({ ...command, entryPoints: { main: 'hub-cli/main.ts' } })
await build({ ...command, entryPoints: { start: 'hub-cli/serving/start.ts' }, splitting: false })
await build({
  ...command,
  entryPoints: { worker: 'hub-cli/dev/worker/main.ts' },
  splitting: false,
  banner: { js: "import { createRequire } from 'node:module'\nconst require = createRequire(import.meta.url)" },
})
chmodSync(join(dist, 'cli/main.js'), 0o755)
cpSync(join(root, 'hub-cli/templates'), join(dist, 'templates'), { recursive: true })

for (const name of Object.keys(SCRIPTS) as (keyof typeof SCRIPTS)[]) {
  const { code, map } = await buildScript(name)
  writeFileSync(join(dist, name), `${code}\n//# sourceMappingURL=${name}.map\n`)
  writeFileSync(join(dist, `${name}.map`), map)
}

execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd: root, stdio: 'inherit' })
