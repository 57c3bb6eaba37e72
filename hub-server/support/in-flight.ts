/** Counts running work, so that something can wait for all of it to end. */
export class InFlight {
  /** Hears when the first piece of work starts, and when the last ends. */
  onChange: ((isBusy: boolean) => void) | undefined
  #count = 0
  #waiting: (() => void)[] = []

  /** Counts one piece of work, and returns the function that ends it. Calling that again does nothing. */
  add(): () => void {
    let isRunning = true
    if (this.#count++ === 0) this.onChange?.(true)
    return () => {
      if (!isRunning) return
      isRunning = false
      if (--this.#count > 0) return
      this.onChange?.(false)
      for (const resume of this.#waiting.splice(0)) resume()
    }
  }

  async idle(): Promise<void> {
    if (this.#count > 0) await new Promise<void>((resume) => this.#waiting.push(resume))
  }
}
