/** Counts running work, so that something can wait for all of it to end. */
export class Holds {
  /** Hears when the first hold is taken, and when the last is let go. */
  onChange: ((isHeld: boolean) => void) | undefined
  #count = 0
  #waiting: (() => void)[] = []

  /** Returns the function that lets go. Calling that again does nothing. */
  take(): () => void {
    let isHeld = true
    if (this.#count++ === 0) this.onChange?.(true)
    return () => {
      if (!isHeld) return
      isHeld = false
      if (--this.#count > 0) return
      this.onChange?.(false)
      for (const resume of this.#waiting.splice(0)) resume()
    }
  }

  async idle(): Promise<void> {
    if (this.#count > 0) await new Promise<void>((resume) => this.#waiting.push(resume))
  }
}
