import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { minify } from 'terser'

export const root: string = fileURLToPath(new URL('..', import.meta.url))

export const SCRIPTS = {
  'portlet-hub.core.js': 'hub-client/api/script.ts',
  'portlet-hub.js': 'hub-client/dom/script.ts',
}

/** Builds one of the script-tag files. A second minifier takes another 3% off. */
export async function buildScript(name: keyof typeof SCRIPTS): Promise<{ code: string; map: string }> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [SCRIPTS[name]],
    outfile: `dist/${name}`,
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    sourcemap: 'external',
    write: false,
  })
  const textOf = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? ''
  const { code = '', map } = await minify(textOf('.js'), {
    ecma: 2022,
    compress: { passes: 3, sequences: false },
    sourceMap: { content: textOf('.map'), includeSources: true },
  })
  return { code, map: map as string }
}

async function buildStyles(): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['hub-server/page/theme/styles.css'],
    bundle: true,
    minify: true,
    write: false,
  })
  return outputFiles[0]?.text ?? ''
}

/** The sources of the modules through which the server holds the files that it serves, and so needs no file system. */
export const VIRTUAL_MODULES: Record<string, () => Promise<string>> = {
  async 'virtual:assets'() {
    const [script, styles] = await Promise.all([buildScript('portlet-hub.js'), buildStyles()])
    return `export const hubScript = ${JSON.stringify(script.code)}\nexport const themeStyles = ${JSON.stringify(styles)}\n`
  },
  // Apart from the others, so that a server loads it only when a debugger asks.
  'virtual:source-map': async () => `export default ${JSON.stringify((await buildScript('portlet-hub.js')).map)}\n`,
}
