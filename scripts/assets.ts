import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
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

/** Builds one of the script-tag files. A second minifier takes another 3% off. */
export async function buildScript(
  name: keyof typeof SCRIPTS | keyof typeof EXTRAS,
): Promise<{ code: string; map: string }> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [{ ...SCRIPTS, ...EXTRAS }[name]],
    outfile: `dist/${name.replace(/(\.js)?$/, '.js')}`,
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
    const texts = { hubScript: (await buildScript('portlet-hub.js')).code, themeStyles: await buildStyles() }
    for (const name of Object.keys(EXTRAS) as (keyof typeof EXTRAS)[])
      Object.assign(texts, { [name]: (await buildScript(name)).code })
    return Object.entries(texts)
      .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)}\n`)
      .join('')
  },
  // Apart from the others, so that a server loads it only when a debugger asks.
  'virtual:source-map': async () => `export default ${JSON.stringify((await buildScript('portlet-hub.js')).map)}\n`,
}
