import { fork } from 'node:child_process'
import { once } from 'node:events'

export const actionUrl = (name: string, kind = 'action'): string =>
  `/?hub-window=desk&hub-do=${kind}&hub-param.javax.portlet.action=${name}`

/** Gives the window's preferences and session as JSON. */
export const DATA_URL = '/?hub-window=desk&hub-do=resource'

export interface ServerProcess {
  origin: string
  /** Sends SIGKILL, and resolves when the process has gone. */
  kill(): Promise<unknown>
}

export async function startServer(address: string, runLog = '', file = 'server.ts'): Promise<ServerProcess> {
  const child = fork(new URL(file, import.meta.url), [address, runLog], { execArgv: ['--import', 'tsx'] })
  const closed = once(child, 'close')
  const failed = closed.then(() =>
    Promise.reject(new Error('The server ended at its start: has the package been built?')),
  )
  const [origin] = await Promise.race([once(child, 'message'), failed])
  return {
    origin,
    kill() {
      child.kill('SIGKILL')
      return closed
    },
  }
}
