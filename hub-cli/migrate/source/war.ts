import { readFileSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { type UnzipFileInfo, unzipSync } from 'fflate'
import { CommandError } from '../../support/errors.js'
import { MB, MOST_FILE_BYTES, type Tree } from './tree.js'

const MOST_BYTES = 200 * MB
const MOST_ENTRIES = 50_000
const UNUSED = /\.(?:jar|class)$|\/$|(?:^|\/)\./

const normalize = (name: string): string =>
  name
    .replaceAll('\\', '/')
    .replace(/^(?:\.\/)+/, '')
    .replace(/\/{2,}/g, '/')

/** Goes by the archive's directory, before anything is unpacked. No entry is unpacked past the size that it declares there. */
function assertSafe(name: string, bytes: Uint8Array): void {
  let size = 0
  let count = 0
  const filter = (entry: UnzipFileInfo): false => {
    const path = normalize(entry.name)
    size += Math.max(entry.originalSize, entry.size)
    if (/^\/|^[a-z]:|(?:^|\/)\.\.(?:\/|$)|\0/i.test(path))
      throw new CommandError(`${name} is refused: the path ${JSON.stringify(entry.name)} leads out of the archive.`)
    if (size > MOST_BYTES)
      throw new CommandError(`${name} is refused: unpacked, it is larger than the limit of ${MOST_BYTES / MB} MB.`)
    if (++count > MOST_ENTRIES) throw new CommandError(`${name} is refused: it has more than ${MOST_ENTRIES} entries.`)
    return false
  }
  unzipSync(bytes, { filter })
}

function unpack(name: string, bytes: Uint8Array): Map<string, Uint8Array> {
  try {
    assertSafe(name, bytes)
    const files = unzipSync(bytes, { filter: (entry) => !UNUSED.test(normalize(entry.name)) })
    return new Map(Object.entries(files).map(([path, content]) => [normalize(path), content]))
  } catch (error) {
    if (error instanceof CommandError) throw error
    throw new CommandError(
      `${name} is not a readable .war archive (${(error as Error).message}). Name a .war, or a project's folder.`,
    )
  }
}

/** It is unpacked in memory, so nothing of it reaches the disk unread. */
export function openWar(file: string): Tree {
  const name = basename(file)
  if (statSync(file).size > MOST_BYTES)
    throw new CommandError(`${name} is refused: it is larger than the limit of ${MOST_BYTES / MB} MB.`)
  const files = unpack(name, readFileSync(file))
  return {
    name: name.replace(/\.\w+$/, ''),
    paths: [...files.keys()].sort(),
    skipped: [],
    read(path) {
      const content = files.get(path) as Uint8Array
      if (content.length > MOST_FILE_BYTES) throw new Error(`It is larger than ${MOST_FILE_BYTES / MB} MB.`)
      return content
    },
  }
}
