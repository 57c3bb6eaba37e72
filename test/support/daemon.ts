import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as pause } from 'node:timers/promises'
import { CLEAN_ENV } from './command.js'
import { NO_TELEMETRY } from './programs.js'

const isOpen = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(!!socket.destroy())).on('error', () => resolve(false))
  })

/** Starts a server that prints no address. It resolves, to the function that stops it, when the loopback port is open. */
export async function startDaemon(cwd: string, [file, ...args]: string[], port: number): Promise<() => Promise<void>> {
  const child = spawn(file!, args, { cwd, env: { ...CLEAN_ENV, ...NO_TELEMETRY, PORT: `${port}` } })
  let output = ''
  let hasEnded = false
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => {
      output += chunk
    })
  const ended = once(child, 'close')
    .catch((error) => {
      output += error
    })
    .then(() => {
      hasEnded = true
    })
  while (!(await isOpen(port))) {
    if (hasEnded) throw new Error(`${file} didn't start:\n${output}`)
    await pause(50)
  }
  return async () => {
    child.kill()
    // workerd waits for its open streams.
    const impatient = setTimeout(() => child.kill('SIGKILL'), 2000)
    await ended
    clearTimeout(impatient)
  }
}
