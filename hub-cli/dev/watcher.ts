import { type FSWatcher, readdirSync, statSync, watch } from 'node:fs'
import { join } from 'node:path'

/** Editors save a file in several steps, of which the first may empty it. */
const SETTLE_MS = 10
const EMPTY_MS = 150
const SKIPPED = /^(?:\..*|node_modules|dist|vendor|coverage)$/

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false })

/** It watches folders, and not files, since many editors save by replacing the file. */
export class Watcher {
  readonly #folders = new Map<string, FSWatcher>()
  readonly #changed = new Set<string>()
  readonly #onChange: (files: string[]) => void
  #timer: NodeJS.Timeout | undefined

  constructor(onChange: (files: string[]) => void) {
    this.#onChange = onChange
  }

  add(folder: string, { isDeep = false } = {}): void {
    if (this.#folders.has(folder)) return
    try {
      const watcher = watch(folder, (_, name) => name && this.#note(folder, name, isDeep))
      this.#folders.set(
        folder,
        watcher.on('error', () => this.#folders.delete(folder)),
      )
      for (const entry of isDeep ? readdirSync(folder, { withFileTypes: true }) : [])
        if (entry.isDirectory() && !SKIPPED.test(entry.name)) this.add(join(folder, entry.name), { isDeep })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        console.warn(`${folder} can't be watched: ${(error as Error).message}`)
    }
  }

  #note(folder: string, name: string, isDeep: boolean): void {
    if (SKIPPED.test(name)) return
    const path = join(folder, name)
    const stat = statOf(path)
    if (this.#folders.has(path)) this.#forget(path)
    if (isDeep && stat?.isDirectory()) this.add(path, { isDeep })
    this.#changed.add(path)
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#flush(), stat?.size ? SETTLE_MS : EMPTY_MS)
  }

  /** A folder that has been replaced, as by a checkout, needs new watchers. */
  #forget(path: string): void {
    for (const [folder, watcher] of this.#folders) {
      if (!join(folder, '/').startsWith(join(path, '/'))) continue
      watcher.close()
      this.#folders.delete(folder)
    }
  }

  #flush(): void {
    const files = [...this.#changed]
    this.#changed.clear()
    this.#onChange(files)
  }
}
