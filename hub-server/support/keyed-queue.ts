/** One place in a queue. */
export interface Place {
  /** Resolves when all before it have left. The first in its queue has none. */
  reached: Promise<void> | undefined
  /** Gives up the place, whether or not it was reached. Calling it again does nothing. */
  leave(): void
}

/** A first-come, first-served queue for each key. An empty queue takes no memory. */
export class KeyedQueue {
  readonly #queues = new Map<string, Set<() => void>>()

  enter(key: string): Place {
    const queue = this.#queues.get(key) ?? new Set()
    this.#queues.set(key, queue)
    let wake = (): void => {}
    const reached = queue.size
      ? new Promise<void>((resolve) => {
          wake = resolve
        })
      : undefined
    queue.add(wake)
    const leave = (): void => {
      if (!queue.delete(wake)) return
      const [first] = queue
      if (first) first()
      else this.#queues.delete(key)
    }
    return { reached, leave }
  }
}
