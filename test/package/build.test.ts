import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { publicDeclarations, SNAPSHOT } from '../../scripts/api.js'
import { root } from '../../scripts/assets.js'

const read = (file: string) => readFileSync(join(root, file), 'utf8')

test('the public declarations are those of the snapshot (npm run api writes it)', () => {
  const declarations = publicDeclarations()
  expect(declarations).toBe(readFileSync(SNAPSHOT, 'utf8'))
  expect(declarations).toContain('setRenderState(')
  expect(declarations).not.toMatch(/\bany\b/)
})

// `npm run size` holds them against their budgets and ceilings.
test.each(['portlet-hub.core.js', 'portlet-hub.js'])('%s is as large as the README says', (name) => {
  const { length } = gzipSync(read(`dist/${name}`), { level: 9 })
  const stated = new RegExp(`\`${name.replaceAll('.', '\\.')}\`[^\\d]+([\\d.]+) kB`).exec(read('README.md'))?.[1]
  expect(Math.abs(Number(stated) * 1000 - length)).toBeLessThan(100)
})

test('a bundle without Node built-ins serves a page where there are only Web APIs', async () => {
  const contents = `
    import { createPortal } from 'portlet-hub/server'
    const hello = { name: 'hello', cache: 5, head: (c) => c.session.set('seen', true), render: () => 'Hello <you>' }
    globalThis.app = createPortal({ pages: [{ path: '/', windows: { hello } }] }).app`
  // On the neutral platform, an import of a Node built-in is a build error.
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'neutral',
    mainFields: ['module', 'main'],
    format: 'iife',
    write: false,
  })
  const names =
    'AbortController AbortSignal Blob DOMException File FormData Headers ReadableStream Request Response TextDecoder TextEncoder TransformStream URL URLSearchParams clearTimeout console crypto performance setTimeout structuredClone'
  const scope: any = Object.fromEntries(names.split(' ').map((name) => [name, (globalThis as any)[name]]))
  runInNewContext(outputFiles[0]!.text, scope)

  const response = await scope.app.request('/')
  expect(response.headers.get('set-cookie')).toContain('portlet-hub-session=')
  expect(await response.text()).toContain('Hello &lt;you&gt;')
})
