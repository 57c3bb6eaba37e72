import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { Hono } from 'hono'

/** Bundles the styles and these modules at start-up, and serves each as `/assets/NAME.css` or `/assets/NAME.js`. */
export async function assets(...modules: string[]): Promise<Hono> {
  const entryPoints = [join(import.meta.dirname, '../../../examples/help-desk/shared/styles.css'), ...modules]
  const { outputFiles } = await build({
    entryPoints,
    entryNames: '[name]',
    outdir: '.',
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  const app = new Hono()
  for (const { path, text } of outputFiles) {
    const type = path.endsWith('.css') ? 'text/css' : 'text/javascript'
    app.get(`/assets/${basename(path)}`, (c) => c.body(text, 200, { 'content-type': type }))
  }
  return app
}
