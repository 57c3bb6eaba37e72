import { fileURLToPath } from 'node:url'
import { build, type Plugin } from 'esbuild'
import { minify } from 'terser'

export const root: string = fileURLToPath(new URL('..', import.meta.url))

export const SCRIPTS = {
  'portlet-hub.core.js': 'hub-client/api/script.ts',
  'portlet-hub.js': 'hub-client/dom/script.ts',
}

/** What a portal page loads only if it needs it. */
export const EXTRAS = {
  liveScript: 'hub-client/live/script.ts',
  editorScript: 'hub-client/editor/script.ts',
  dragScript: 'hub-client/editor/drag-script.ts',
}

const DEV = { devScript: 'hub-client/dev/script.ts' }

/** Builds one of the script-tag files. A second minifier takes another 3% off. */
export async function buildScript(
  name: keyof typeof SCRIPTS | keyof typeof EXTRAS | keyof typeof DEV,
): Promise<{ code: string; map: string }> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [{ ...SCRIPTS, ...EXTRAS, ...DEV }[name]],
    outfile: `dist/${name.replace(/(\.js)?$/, '.js')}`,
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    sourcemap: 'external',
    plugins: [virtualModules],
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

async function buildStyles(file: string): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [file],
    bundle: true,
    minify: true,
    write: false,
  })
  return outputFiles[0]?.text ?? ''
}

/** The sources of the modules through which the server holds the files that it serves, and so needs no file system. */
export const VIRTUAL_MODULES: Record<string, () => Promise<string>> = {
  async 'virtual:assets'() {
    const texts = {
      hubScript: (await buildScript('portlet-hub.js')).code,
      themeStyles: await buildStyles('hub-server/page/theme/styles.css'),
    }
    for (const name of Object.keys(EXTRAS) as (keyof typeof EXTRAS)[])
      Object.assign(texts, { [name]: (await buildScript(name)).code })
    return Object.entries(texts)
      .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)}\n`)
      .join('')
  },
  'virtual:dev-script': async () =>
    `export const devScript = ${JSON.stringify((await buildScript('devScript')).code)}\n`,
  'virtual:dev-styles': async () =>
    `export const devStyles = ${JSON.stringify(await buildStyles('hub-client/dev/styles.css'))}\n`,
  // Apart from the others, so that a server loads it only when a debugger asks.
  'virtual:source-map': async () => `export default ${JSON.stringify((await buildScript('portlet-hub.js')).map)}\n`,
}

export const virtualModules: Plugin = {
  name: 'assets',
  setup(plugin) {
    plugin.onResolve({ filter: /^virtual:/ }, ({ path }) => ({ path, namespace: 'virtual' }))
    plugin.onLoad({ filter: /./, namespace: 'virtual' }, async ({ path }) => ({
      contents: await VIRTUAL_MODULES[path]?.(),
    }))
  },
}
