import { join } from 'node:path'
import { type BuildOptions, build } from 'esbuild'
import { root } from '../../scripts/assets.js'

/** Bundles browser code against the package's source. */
export async function bundle(options: BuildOptions): Promise<string> {
  const alias = {
    'portlet-hub': join(root, 'hub-client/index.ts'),
    'portlet-hub/dom': join(root, 'hub-client/dom/index.ts'),
  }
  return (await build({ alias, bundle: true, write: false, format: 'esm', jsx: 'automatic', ...options }))
    .outputFiles![0]!.text
}
