import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { openProject } from '../bundling/project.js'
import { listen } from '../serving/address.js'
import { PACKAGE_ROOT } from '../support/files.js'
import { Supervisor } from './supervisor.js'

/** Inside the project, so that the compiled modules find its packages. */
function createOutdir(root: string): string {
  const outdir = join(root, '.portlet-hub', `${process.pid}`)
  mkdirSync(outdir, { recursive: true })
  writeFileSync(join(outdir, '../.gitignore'), '*\n')
  copyFileSync(join(PACKAGE_ROOT, 'dist/cli/worker.js'), join(outdir, 'worker.mjs'))
  process.on('exit', () => rmSync(outdir, { recursive: true, force: true }))
  return outdir
}

export async function dev(entry?: string): Promise<void> {
  const project = openProject(entry)
  const server = createServer({ pauseOnConnect: true, noDelay: true })
  const address = await listen(server, '127.0.0.1')
  const supervisor = new Supervisor(project, createOutdir(project.root))
  const started = supervisor.start()
  server.on('connection', (socket) => started.then(() => supervisor.worker.serve(socket.on('error', () => {}))))
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => supervisor.stop().then(() => process.exit()))
  await started
  console.log(`Listening at ${address}`)
}
