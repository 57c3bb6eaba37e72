import { basename, extname, join } from 'node:path'
import { build } from 'esbuild'
import { Hono } from 'hono'
import { etag } from 'hono/etag'

const TYPES: Record<string, string> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
}

const { outputFiles } = await build({
  absWorkingDir: join(import.meta.dirname, '..'),
  entryPoints: {
    app: 'browser/app/main.tsx',
    inspector: 'browser/inspector/main.tsx',
    'hot-deploy': 'browser/hot-deploy.ts',
    site: 'styles/site.css',
    icon: 'styles/icon.svg',
    pictures: 'styles/pictures.svg',
  },
  loader: { '.svg': 'copy' },
  bundle: true,
  format: 'esm',
  minify: true,
  outdir: 'assets',
  write: false,
})

/** Serves the bundles, which are built at start-up and stay in memory. */
export const assets = new Hono().use(etag())

for (const { path, text } of outputFiles) {
  const headers = { 'content-type': TYPES[extname(path)] ?? 'text/plain', 'cache-control': 'no-cache' }
  assets.get(`/${basename(path)}`, (c) => c.body(text, 200, headers))
}
