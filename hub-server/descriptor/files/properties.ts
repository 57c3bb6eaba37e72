import { getProperties } from 'properties-file'
import { decodeBytes, markedEncoding } from './encoding.js'
import { assertSize, toBytes } from './open-source.js'
import { Source } from './source.js'
import type { FileInput } from './types.js'

/** As Java does: UTF-8 if the bytes are that, and otherwise Latin-1. */
export function decodeLeniently(input: FileInput): Source {
  const content = typeof input === 'string' ? input : toBytes(input)
  assertSize(content.length)
  if (typeof content === 'string') return new Source(content)
  const { text, complete } = decodeBytes(content, markedEncoding(content) ?? 'utf-8')
  return new Source(complete ? text : decodeBytes(content, 'windows-1252').text)
}

/** Reads a `.properties` file. */
export function readProperties(input: FileInput): Map<string, string> {
  const source = decodeLeniently(input)
  try {
    return new Map(Object.entries(getProperties(source.text)))
  } catch {
    const at = source.text.search(/(?<=^[ \t]*[^#!\s].*(?<!\\)(?:\\\\)*)\\u(?![\da-f]{4})/im)
    throw source.error(Math.max(at, 0), '"\\u" needs four hexadecimal digits. For a backslash, write "\\\\".')
  }
}
