const LONGEST_RUN_MS = 10

let queue: Promise<unknown> = Promise.resolve()
/** Set from the first task after a turn of the event loop, until the next turn. */
let run: { start: number; ended: Promise<void> } | undefined

/** A message, unlike a timer, has no least delay, and comes under a test's fake timers too. */
export const nextTurn = (): Promise<void> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => {
      port1.close()
      run = undefined
      resume()
    }
    port2.postMessage(0)
  })

/**
 * Runs a task after the present call, and after the tasks deferred before it. When tasks have run for a while the
 * browser gets a turn, so that listeners that answer each other forever can't freeze the page. The task must not throw.
 */
export function defer(task: () => void): void {
  run ??= { start: performance.now(), ended: nextTurn() }
  const { start, ended } = run
  if (performance.now() - start > LONGEST_RUN_MS) queue = queue.then(() => ended)
  queue = queue.then(task)
}
