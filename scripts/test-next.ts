// Runs the server's tests on Node 24 with Hono 5, in a temporary copy of the checkout.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, join } from 'node:path'
import { root } from './assets.js'

/** The package `node` fetches these in an install script. Asking for one by name needs no script. */
const NODE_PACKAGE = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`

const copy = mkdtempSync(join(tmpdir(), 'portlet-hub-next-'))
const run = (command: string, args: string[], PATH = process.env.PATH): unknown =>
  execFileSync(command, args, { cwd: copy, stdio: 'inherit', env: { ...process.env, PATH } })

try {
  cpSync(root, copy, { recursive: true, verbatimSymlinks: true, filter: (path) => basename(path) !== '.git' })
  run('npm', ['install', '--no-save', '--ignore-scripts', '--legacy-peer-deps', 'hono@5', `${NODE_PACKAGE}@24`])
  const path = join(copy, 'node_modules', NODE_PACKAGE, 'bin') + delimiter + process.env.PATH
  const versions = `const node = process.versions.node, hono = require('./node_modules/hono/package.json').version
    console.log('Node', node, 'with Hono', hono)
    process.exitCode = node.startsWith('24.') && hono.startsWith('5.') ? 0 : 1`
  run('node', ['--eval', versions], path)
  run('node', ['node_modules/typescript/bin/tsc', '--noEmit', '--emitDeclarationOnly', 'false'], path)
  run('node', ['node_modules/vitest/vitest.mjs', 'run', 'test/hub-server', 'test/hub-protocol'], path)
} finally {
  rmSync(copy, { recursive: true, force: true })
}
