// Runs the servers of docs/hosts.md, on the built package.
import { copyFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, describe } from 'vitest'
import { startDaemon } from '../support/daemon.js'
import { extractExamples } from '../support/examples.js'
import { freePort } from '../support/listen.js'
import { hasTools, TOOLS } from '../support/programs.js'
import { testHost } from './cases.js'

const { folder } = extractExamples('docs/hosts.md')
copyFileSync(join(import.meta.dirname, 'app.ts'), join(folder, 'app.ts'))

const workerdConfig = (port: number) => `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (modules = [(name = "main", esModule = embed "workerd.mjs")], compatibilityDate = "2025-01-01"))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
);`

const HOSTS = {
  node: [process.execPath, 'node.mjs'],
  express: [process.execPath, 'express.mjs'],
  fastify: [process.execPath, 'fastify.mjs'],
  bun: [TOOLS.bun, 'bun.mjs'],
  deno: [
    TOOLS.deno,
    'run',
    '--no-config',
    '--allow-net=127.0.0.1',
    '--allow-env',
    '--allow-read',
    '--allow-write=.',
    'deno.mjs',
  ],
  workerd: [TOOLS.workerd, 'serve', 'workerd.capnp'],
}

for (const [name, command] of Object.entries(HOSTS)) {
  const isNode = command[0] === process.execPath
  describe.skipIf(!isNode && !hasTools())(name, () => {
    let port: number
    let stop: () => Promise<void>
    beforeAll(async () => {
      port = await freePort()
      await build({
        entryPoints: [join(folder, `${name}.ts`)],
        outfile: join(folder, `${name}.mjs`),
        bundle: true,
        format: 'esm',
        ...(isNode ? { packages: 'external' } : { external: ['bun:*', 'node:*'] }),
      })
      writeFileSync(join(folder, 'workerd.capnp'), workerdConfig(port))
      stop = await startDaemon(folder, command, port)
    })
    afterAll(() => stop?.())
    const hasSockets = name !== 'express' && name !== 'fastify'
    testHost({ url: () => `http://127.0.0.1:${port}/portal`, socketOptions: hasSockets ? () => ({}) : undefined })
  })
}
