import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import {
  type Files,
  folderWith,
  linkPackages,
  runCommand,
  runProgram,
  START,
  startForTest,
  writeAll,
} from '../support/command.js'

const client = (name: string) =>
  `import { shared } from './shared.js'\nimport './own.css'\nexport default () => shared('${name}')`
const FILES = {
  'package.json': '{ "type": "module" }',
  'src/shared.ts': `export const shared = (name: string) => console.log('in both', name)`,
  'src/own.css': 'p { background: url(/dot.png) }',
  'src/a.client.ts': client('a'),
  'src/b.client.ts': client('b'),
  'public/robots.txt': 'robots',
  'public/.env': 'secret',
  'note.txt': 'beside',
  'src/app.ts': `import { readFileSync } from 'node:fs'
    import { createPortal } from 'portlet-hub/server'
    // import.meta.resolve('./gone.css')
    const text = "import.meta.resolve('./gone.css')"
    const a = { name: 'a', client: import.meta.resolve('./a.client.js'), render: () => text }
    const b = { name: 'b', client: import.meta.resolve(
      './b.client.ts',
    ), render: () => readFileSync(new URL('../note.txt', import.meta.url), 'utf8') + process.env.NODE_ENV }
    export default createPortal({ pages: [{ path: '/', windows: { a, b } }] }).app
    export const close = () => console.log('closed')`,
}

const project = (files?: Files) => linkPackages(folderWith({ ...FILES, ...files }))
const assetsOf = (folder: string) => readdirSync(join(folder, 'dist/public/_assets'))

test('the build runs on plain Node, without its sources and in another folder', async () => {
  const built = project()
  expect((await runCommand(built, 'build')).code).toBe(0)
  rmSync(join(built, 'src'), { recursive: true })
  const folder = join(folderWith(), 'moved here')
  renameSync(built, folder)
  const server = await startForTest(folder, START)
  const get = (path: string) => fetch(server.origin + path, { headers: { 'sec-fetch-dest': 'document' } })
  const page = await (await get('/')).text()
  expect(page).toMatch(/import\.meta\.resolve\(&#39;.*besideproduction/s)
  const script = await get(/data-portlet-client="([^"]+)/.exec(page)![1]!)
  expect([script.headers.get('cache-control'), script.headers.get('content-type')]).toEqual([
    expect.stringContaining('immutable'),
    expect.stringContaining('javascript'),
  ])
  const paths = ['/robots.txt', '/.env', '/app.js', '/..%2fapp.js', '/_dev/script.js', '/%']
  expect(await Promise.all(paths.map(async (path) => (await get(path)).status))).toEqual([200, 404, 404, 404, 404, 404])
  expect(page + readFileSync(join(folder, 'dist/start.js'), 'utf8')).not.toMatch(/_dev|Inspector/)

  const second = await runProgram(folder, START[0]!, START.slice(1), {
    PORT: new URL(server.origin).port,
    HOST: '127.0.0.1',
  })
  expect(second).toEqual({ code: 1, output: expect.stringMatching(/^Port \d+ is in use/) })
  expect([await server.stop(), server.output()]).toEqual([0, expect.stringContaining('closed')])
})

test('clients share a chunk, and only a changed one gets a new name', async () => {
  const folder = project()
  await runCommand(folder, 'build')
  const before = assetsOf(folder)
  const holders = before.filter((name) =>
    readFileSync(join(folder, 'dist/public/_assets', name), 'utf8').includes('in both'),
  )
  expect(holders).toEqual([expect.stringMatching(/^chunk-/)])
  await runCommand(writeAll(folder, { 'src/b.client.ts': client('changed') }), 'build')
  expect(assetsOf(folder).filter((name) => !before.includes(name) && name.endsWith('.js'))).toEqual([
    expect.stringMatching(/^b\.client-/),
  ])
})

test.each([
  [{ 'src/shared.ts': '\nexport const shared = (' }, 'src/shared.ts:2:'],
  [{ 'src/a.client.ts': `import './app.js'` }, 'would publish server code'],
  [{ 'src/app.ts': `\nexport default { client: import.meta.resolve('./shared.ts') }` }, 'src/app.ts:2:26: A client'],
  [{ 'src/app.ts': `export default import.meta.resolve('./gone.css')` }, 'There is no file ./gone.css'],
])('a mistake in %j is named, and the last build stays', async (files, message) => {
  const folder = project({ 'dist/server.js': 'last', ...files })
  expect(await runCommand(folder, 'build')).toEqual({ code: 1, output: expect.stringContaining(message) })
  expect(readFileSync(join(folder, 'dist/server.js'), 'utf8')).toBe('last')
})
