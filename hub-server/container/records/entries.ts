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
  saveNow(changes: Changes): Promise<void>
}

/** A group's texts, by the names that the portlet gave them. */
export function readGroup(entries: ReadonlyMap<string, string>, group: string): Map<string, string> {
  const found = new Map<string, string>()
  for (const [key, text] of entries) if (key.startsWith(group)) found.set(JSON.parse(key.slice(group.length)), text)
  return found
}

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
