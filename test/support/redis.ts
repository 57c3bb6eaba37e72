import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort } from './listen.js'
import { hasProgram } from './programs.js'

export const hasRedis = hasProgram('redis-server')

/** Starts a Redis on a free loopback port. `stop` is a crash, which only what `SAVE` has written outlasts. */
export async function startRedis() {
  const port = await freePort()
  const cwd = await mkdtemp(join(tmpdir(), 'portlet-hub-redis-'))
  let child: ChildProcess | undefined
  const server = {
    url: `redis://127.0.0.1:${port}`,
    start: () =>
      new Promise<void>((resolve, reject) => {
        let output = ''
        child = spawn('redis-server', ['--port', `${port}`, '--bind', '127.0.0.1', '--save', ''], { cwd })
        child.on('error', reject).on('exit', () => reject(new Error(`Redis didn't start:\n${output}`)))
        child.stdout!.on('data', (text) => {
          output += text
          if (output.includes('Ready to accept connections')) resolve()
        })
      }),
    async stop() {
      if (child?.kill('SIGKILL')) await once(child, 'exit')
    },
    dispose: (): Promise<void> => server.stop().then(() => rm(cwd, { recursive: true })),
  }
  await server.start()
  return server
}
