// Builds dist/: the ES modules, the two script-tag files and the declarations.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { buildScript, root, SCRIPTS, VIRTUAL_MODULES } from './assets.js'

const BROWSER = { index: 'hub-client/index.ts', dom: 'hub-client/dom/index.ts' }

const SERVER = {
  server: 'hub-server/index.ts',
  sqlite: 'hub-server/stores/sqlite/index.ts',
  postgres: 'hub-server/stores/postgres/index.ts',
  redis: 'hub-server/stores/redis/index.ts',
  descriptor: 'hub-server/descriptor/index.ts',
  testing: 'hub-server/testing/index.ts',
}

const assets: Plugin = {
  name: 'assets',
  setup(plugin) {
    plugin.onResolve({ filter: /^virtual:/ }, ({ path }) => ({ path, namespace: 'virtual' }))
    plugin.onLoad({ filter: /./, namespace: 'virtual' }, async ({ path }) => ({
      contents: await VIRTUAL_MODULES[path]?.(),
    }))
  },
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
await build({ ...modules, entryPoints: SERVER, plugins: [assets, sharedHub] })

for (const name of Object.keys(SCRIPTS) as (keyof typeof SCRIPTS)[]) {
  const { code, map } = await buildScript(name)
  writeFileSync(join(dist, name), `${code}\n//# sourceMappingURL=${name}.map\n`)
  writeFileSync(join(dist, `${name}.map`), map)
}

execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd: root, stdio: 'inherit' })
