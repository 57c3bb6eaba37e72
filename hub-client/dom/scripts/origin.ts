import type { ReadableAtom } from 'nanostores'
import type { Origin } from '../../model/listeners.js'

/** A hub listener that a timer or a module has added, and so may be any script's. */
export interface Registered {
  source: string
  markup: AbortSignal
  end(): void
}

/** Ends a client's listeners with the markup whose script has registered it. */
export class ScriptOrigin implements Origin {
  readonly #markup: AbortSignal
  readonly #isCertain: boolean
  readonly #doubtful: Registered[]
  readonly #id: string
  #bound: unknown

  /** Unless it `isCertain`, a listener stays until later markup adds the same one. `doubtful` holds those of all windows. */
  constructor(markup: AbortSignal, isCertain: boolean, doubtful: Registered[], id: string) {
    this.#markup = markup
    this.#isCertain = isCertain
    this.#doubtful = doubtful
    this.#id = id
  }

  watch(ownSource: string, end: () => void): void {
    const markup = this.#markup
    const doubtful = this.#doubtful
    const source = `${this.#id} ${ownSource}`
    const repeated = doubtful.filter((old) => old.source === source && old.markup.aborted && !markup.aborted)
    for (const old of repeated) doubtful.splice(doubtful.indexOf(old), 1)[0]?.end()
    if (!this.#isCertain) doubtful.push({ source, markup, end })
    else if (markup.aborted) end()
    else markup.addEventListener('abort', end)
  }

  bind<T>($store: ReadableAtom<T>): ReadableAtom<T> {
    if (!this.#isCertain) return $store
    const watched = (name: 'listen' | 'subscribe') => (listener: () => void) => {
      const end = $store[name](listener)
      this.watch(name, end)
      return end
    }
    this.#bound ??= Object.assign(Object.create($store), { listen: watched('listen'), subscribe: watched('subscribe') })
    return this.#bound as ReadableAtom<T>
  }
}
