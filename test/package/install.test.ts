import { execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { CLEAN_ENV, runProgram, startForTest } from '../support/command.js'
import { hasTools, NO_TELEMETRY, TOOLS } from '../support/programs.js'

const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-install-'))
const repository = join(folder, 'repository')
const INSTALL_MS = 600_000

const run = async (cwd: string, command: string, ...args: string[]) =>
  (await promisify(execFile)(command, args, { cwd, env: CLEAN_ENV })).stdout
const tool = (name: string) => join(root, 'node_modules/.bin', name)

let tarball: string

// As in a fresh clone, with nothing installed.
beforeAll(async () => {
  for (const name of [
    'hub-protocol',
    'hub-client',
    'hub-server',
    'hub-cli',
    'docs',
    'examples',
    'scripts',
    'LICENSE',
    'README.md',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
  ]) {
    cpSync(join(root, name), join(repository, name), {
      recursive: true,
      filter: (path) => !path.slice(root.length).includes('node_modules'),
    })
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

async function expectScriptsToWork(project: string, [manager = '', ...start]: string[], env = {}) {
  for (const args of [['install'], ['run', 'test'], ['run', 'build']]) {
    const { code, output } = await runProgram(project, manager, [...start, ...args], env)
    expect(code, output).toBe(0)
  }
  for (const script of ['dev', 'start']) {
    const { origin, stop } = await startForTest(project, [manager, ...start, 'run', script], env)
    const page = await (await fetch(origin)).text()
    expect(await (await fetch(origin + /data-portlet-client="([^"]+)/.exec(page)?.[1])).text()).toContain('finished')
    await stop()
  }
}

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
    expect(readFileSync(join(installed, 'docs/tutorial.md'), 'utf8')).toContain('# Tutorial')
    expect(existsSync(join(project, 'node_modules/esbuild'))).toBe(false)

    // The new project outlasts the copy that made it, and a move.
    await run(project, 'npx', '--no', 'portlet-hub', 'init', 'made')
    const moved = `${project} moved`
    renameSync(join(project, 'made'), moved)
    rmSync(project, { recursive: true })
    await expectScriptsToWork(moved, ['npm'])
  },
  INSTALL_MS,
)

describe.skipIf(!hasTools())('as the README says', () => {
  const url = () => `git+${pathToFileURL(repository)}`
  const env = { ...NO_TELEMETRY, PATH: dirname(TOOLS.node24) + delimiter + process.env.PATH }

  test.each([
    ['npm 12', [TOOLS.node24, TOOLS.npm12], ['install', '--allow-git=root']],
    ['pnpm', [TOOLS.pnpm], ['add']],
    ['Bun', [TOOLS.bun], ['add', '--trust']],
  ])(
    '%s installs it from a git URL, and runs a new project',
    async (name, [manager = '', ...start], add) => {
      const project = join(folder, name.replace(' ', '-'))
      mkdirSync(project)
      writeFileSync(join(project, 'package.json'), '{}')
      writeFileSync(join(project, 'pnpm-workspace.yaml'), `allowBuilds: { "portlet-hub@${url()}": true }`)
      const { code, output } = await runProgram(project, manager, [...start, ...add, url()], env)
      expect(code, output).toBe(0)
      await run(project, join(project, 'node_modules/.bin/portlet-hub'), 'init', `${project}-made`)
      await expectScriptsToWork(`${project}-made`, [manager, ...start], env)
    },
    INSTALL_MS,
  )
})
