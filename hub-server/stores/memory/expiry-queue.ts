export interface Expiring {
  readonly expires: number
  /** The item's place in its queue, which lets it leave without a search. */
  position: number
}

/** A binary heap that gives the item that ends first. */
export class ExpiryQueue<T extends Expiring> {
  readonly #heap: T[] = []

  get first(): T | undefined {
    return this.#heap[0]
  }

  add(item: T): void {
    this.#settle(item, this.#heap.length)
  }

  remove(item: T): void {
    const last = this.#heap.pop()
    if (last && last !== item) this.#settle(last, item.position)
  }

  #settle(item: T, start: number): void {
    let hole = start
    for (let next = this.#misplaced(item, hole); next; next = this.#misplaced(item, hole)) {
      const vacated = next.position
      this.#place(next, hole)
      hole = vacated
      this.#place(item, hole)
    }
    this.#place(item, hole)
  }

  /** The parent or child that would be on the wrong side of `item`, were it at `position`. */
  #misplaced(item: T, position: number): T | undefined {
    const parent = position > 0 ? this.#heap[(position - 1) >> 1] : undefined
    if (parent && parent.expires > item.expires) return parent
    const left = this.#heap[2 * position + 1]
    const right = this.#heap[2 * position + 2]
    const child = left && right && right.expires < left.expires ? right : left
    return child && child.expires < item.expires ? child : undefined
  }

  #place(item: T, position: number): void {
    this.#heap[position] = item
    item.position = position
  }
}
