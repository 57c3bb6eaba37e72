/** A promise that knows whether anyone has waited for it, and whose rejection never ends the process. */
export class WatchedPromise<T> extends Promise<T> {
  isAwaited = false

  static override get [Symbol.species](): PromiseConstructor {
    return Promise
  }

  static of<T>(work: Promise<T>): WatchedPromise<T> {
    const watched = new WatchedPromise<T>((resolve, reject) => work.then(resolve, reject))
    watched.catch(() => {})
    watched.isAwaited = false
    return watched
  }

  // biome-ignore lint/suspicious/noThenProperty: `await` calls it for a subclass, which is the point
  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true
    return super.then(onValue, onError)
  }
}
