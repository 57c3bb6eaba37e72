import { addTo } from '../../support/collections.js'
import { toBytes } from '../../support/text.js'

// The names of stored entries. They are stored data: see docs/formats.md before changing one.

/** The start of the names of one group of entries, such as one window's preferences. */
export const groupOf = (...parts: string[]): string => JSON.stringify(parts)

/** As JSON, any name is text that every store can keep. */
export const entryName = (group: string, name: string): string => group + JSON.stringify(name)

export type Changes = Map<string, string | null>

/** A record of the store as this request knows it. */
export interface OpenRecord {
  readonly entries: ReadonlyMap<string, string>
  /** A copy of one group's texts, by the names that the portlet gave them. */
  readGroup(group: string): Map<string, string>
  saveNow(changes: Changes): Promise<void>
}

const GROUP = /^\[(?:"(?:[^"\\]|\\.)*",?)*\](?=")/
/** Up to this many entries, a look at each is quicker than sorting them. */
const FEW_ENTRIES = 16

/** Entries by their groups, so that a page's time doesn't grow with the square of its windows. */
export class Groups {
  readonly entries: ReadonlyMap<string, string>
  readonly #names = new Map<string, string[]>()

  /** It holds until the entries get a new name. */
  constructor(entries: ReadonlyMap<string, string>) {
    this.entries = entries
    if (entries.size > FEW_ENTRIES)
      for (const name of entries.keys()) addTo(this.#names, GROUP.exec(name)?.[0] ?? '', name)
  }

  read(group: string): Map<string, string> {
    const found = new Map<string, string>()
    for (const name of this.#names.size ? (this.#names.get(group) ?? []) : this.entries.keys()) {
      const text = name.startsWith(group) ? this.entries.get(name) : undefined
      if (text !== undefined) found.set(nameIn(group, name), text)
    }
    return found
  }
}

export const nameIn = (group: string, entry: string): string => JSON.parse(entry.slice(group.length))

export function applyChanges(
  entries: Map<string, string>,
  changes: ReadonlyMap<string, string | null>,
): Map<string, string> {
  for (const [name, text] of changes) {
    if (text === null) entries.delete(name)
    else entries.set(name, text)
  }
  return entries
}

export const sizeOfEntry = (name: string, text: string | undefined): number =>
  text === undefined ? 0 : toBytes(name + text).length

export const sizeOfGroup = (group: ReadonlyMap<string, string>): number =>
  [...group].reduce((size, [name, text]) => size + sizeOfEntry(name, text), 0)

/** Lets a group that is over a lowered limit shrink. */
export function assertGrowth(what: string, before: number, after: number, limit: number): void {
  if (after > limit && after > before) {
    throw new RangeError(`${what} would take ${after} bytes, and the limit is ${limit} (limits.storedBytes)`)
  }
}
