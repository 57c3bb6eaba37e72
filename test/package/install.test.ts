import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'

const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-install-'))
const repository = join(folder, 'repository')
const INSTALL_MS = 600_000

// Without npm's own variables, which would tie a nested npm to this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
)
const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env })).stdout
const tool = (name: string) => join(root, 'node_modules/.bin', name)

let tarball: string

// Packing builds, so it happens in a copy: other tests are using dist/.
beforeAll(async () => {
  for (const name of [
    'hub-protocol',
    'hub-client',
    'hub-server',
    'scripts',
    'LICENSE',
    'README.md',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
  ]) {
    cpSync(join(root, name), join(repository, name), { recursive: true })
  }
  await run(repository, 'git', 'init', '--quiet')
  await run(repository, 'git', 'add', '.')
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '--message=test',
  )
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'), 'junction')
  tarball = join(
    folder,
    (await run(repository, 'npm', 'pack', '--silent', '--pack-destination', folder)).trim().split('\n').at(-1)!,
  )
}, INSTALL_MS)

afterAll(() => rmSync(folder, { recursive: true, force: true }))

const PROGRAM = `
import { Hono } from 'hono'
import { html } from 'hono/html'
import { connect } from 'portlet-hub'
import { readDescriptor } from 'portlet-hub/descriptor'
import { postgresStore } from 'portlet-hub/postgres'
import { redisBroker } from 'portlet-hub/redis'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { openPage } from 'portlet-hub/testing'

declare module 'portlet-hub/server' {
  interface PortletEvents { greet: { who: string } }
}

const [entry] = readDescriptor('<portlet-app><portlet><portlet-name>hello</portlet-name></portlet></portlet-app>').portlets
const hello = definePortlet({
  ...entry,
  render: (c) => html\`<p>Hello \${c.state.getValue('who')}</p>\`,
  action: (c) => c.publish('greet', { who: 'world' }),
  events: { greet: (c, { who }) => c.state.setValue('who', who) },
})
const app = new Hono().route('/portal', createPortal({ pages: [{ path: '/', windows: { hello } }] }).app)
globalThis.fetch = async (url, init) => app.request(url, init)

const client = await (await connect('http://localhost/portal')).register('hello')
client.$state.listen(() => {})
await client.action()
const page = await (await app.request('/portal?hello.who=you')).text()
const script = await (await app.request(/<script src="([^"]+)/.exec(page)?.[1] ?? '')).text()
console.log(client.$state.get().getValue('who'), /<p>(Hello.*?)</.exec(page)?.[1], script.includes('portlet.onStateChange'))
console.log(typeof sqliteStore, typeof postgresStore, typeof redisBroker, typeof openPage)
`

test(
  'publint and attw find nothing',
  async () => {
    expect(await run(folder, tool('publint'), 'run', tarball, '--strict')).toContain('All good')
    expect(await run(folder, tool('attw'), tarball, '--profile', 'esm-only', '--no-color')).toContain(
      'portlet-hub/server',
    )
  },
  INSTALL_MS,
)

test.each([
  ['a tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(repository)}`],
])(
  'installed from %s, it compiles and runs in an empty project',
  async (kind, source) => {
    const project = join(folder, kind.replaceAll(' ', '-'))
    mkdirSync(project)
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
    writeFileSync(join(project, 'main.ts'), PROGRAM)
    await run(project, 'npm', 'install', '--prefer-offline', 'hono@4', source())
    await run(project, tool('tsc'), 'main.ts', '--strict', '--module', 'nodenext', '--target', 'es2022')

    expect(await run(project, process.execPath, 'main.js')).toBe(
      'world Hello you true\nfunction function function function\n',
    )
    const installed = join(project, 'node_modules/portlet-hub')
    for (const file of [
      'portlet-hub.js',
      'portlet-hub.core.js',
      'portlet-hub.core.js.map',
      'server.js.map',
      'dom.js',
    ]) {
      expect(existsSync(join(installed, 'dist', file)), file).toBe(true)
    }
    expect(readFileSync(join(installed, 'LICENSE'), 'utf8')).toContain('Apache License')
  },
  INSTALL_MS,
)
