const TASKS_BETWEEN_PAUSES = 500

let queue: Promise<unknown> = Promise.resolve()
let count = 0

/**
 * Runs a task after the present call, and after the tasks deferred before it. Now and then the queue lets the browser
 * have a turn, so that listeners that answer each other forever can't freeze the page. The task must not throw.
 */
export function defer(task: () => void): void {
  if (++count % TASKS_BETWEEN_PAUSES === 0) queue = queue.then(() => new Promise((resume) => setTimeout(resume)))
  queue = queue.then(task)
}
