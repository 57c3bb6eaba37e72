import { type ChildProcess, fork } from 'node:child_process'
import type { Socket } from 'node:net'
import type { Orders } from './messages.js'

/** An app that hangs in its shutdown mustn't hold up the next. */
const STOP_MS = 3000

/** One run of the app. The command keeps the port, and hands each connection to the run that is serving. */
export class WorkerProcess {
  /** Resolves to what has ended it. */
  readonly ended: Promise<string>
  readonly #child: ChildProcess

  /** `file` is a copy of the worker inside the project, from where it finds the project's packages. */
  constructor(file: string) {
    const env = { NODE_ENV: 'development', ...process.env }
    this.#child = fork(file, { env, serialization: 'advanced' })
    // The end tells of a message that couldn't be sent.
    this.#child.on('error', () => {})
    this.ended = new Promise((resolve) =>
      this.#child.once('exit', (code, signal) => resolve(signal ?? `exit code ${code}`)),
    )
  }

  /** One at a time. It resolves to nothing if the process ends first. */
  ask<Name extends keyof Orders>(
    name: Name,
    ...args: Parameters<Orders[Name]>
  ): Promise<Awaited<ReturnType<Orders[Name]>> | undefined> {
    return new Promise((resolve) => {
      this.#child.once('message', ({ answer }: { answer: never }) => resolve(answer)).send([name, ...args])
      this.ended.then(() => resolve(undefined))
    })
  }

  serve(socket: Socket): void {
    this.#child.send('connection', socket, (error) => error && socket.destroy())
  }

  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect()
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), STOP_MS)
    await this.ended
    clearTimeout(timer)
  }
}
