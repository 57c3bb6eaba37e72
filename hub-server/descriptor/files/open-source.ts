import { declaredEncoding, decodeBytes, markedEncoding, resolveEncoding } from './encoding.js'
import { DescriptorError, quote } from './error.js'
import { Source } from './source.js'
import type { FileInput } from './types.js'

const MAX_BYTES = 5 * 1024 * 1024
const PASS_BYTES = 'Pass the bytes of the file, not a string, so that the reader can find the encoding.'

type Format = 'xml' | 'json'

export function assertSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return
  throw new DescriptorError('The file is larger than 5 MB. Check that it is the right one, or split it.', 1, 1)
}

function fromString(input: string): Source {
  assertSize(input.length)
  // A code unit takes at most three bytes, so most strings needn't be encoded to know.
  if (input.length * 3 > MAX_BYTES) assertSize(new TextEncoder().encode(input).length)
  const source = new Source(input)
  if (source.text.slice(0, 4).includes('\0')) throw source.error(0, `This is UTF-16 read as UTF-8. ${PASS_BYTES}`)

  const label = source.text.includes('\uFFFD') ? declaredEncoding(source.text)?.label : undefined
  if (label && resolveEncoding(label) !== 'utf-8') {
    for (const match of source.text.matchAll(/<!--[\s\S]*?(?:-->|$)|\uFFFD/g)) {
      if (match[0] !== '\uFFFD') continue
      throw source.error(match.index, `A character was lost when this ${quote(label)} file was decoded. ${PASS_BYTES}`)
    }
  }
  return source
}

function xmlEncoding(bytes: Uint8Array): string {
  const start = bytes.findIndex((byte) => byte > 0x20)
  const head = new Source(new TextDecoder().decode(bytes.subarray(0, start + 1024)))
  const declared = declaredEncoding(head.text)
  if (!declared) return 'utf-8'
  const encoding = resolveEncoding(declared.label)
  if (encoding) return encoding
  throw head.error(
    declared.offset,
    `The encoding ${quote(declared.label)} is unknown. Save the file as UTF-8, and declare encoding="UTF-8".`,
  )
}

function fromBytes(bytes: Uint8Array, format: Format): Source {
  assertSize(bytes.length)
  const encoding = markedEncoding(bytes) ?? (format === 'xml' ? xmlEncoding(bytes) : 'utf-8')
  const { text, complete } = decodeBytes(bytes, encoding)
  const source = new Source(text)
  if (complete) return source
  const declare = format === 'xml' ? ', or declare its encoding: <?xml version="1.0" encoding="windows-1252"?>' : '.'
  throw source.error(
    source.text.length,
    `The bytes here are not valid ${encoding.toUpperCase()}. Save the file as UTF-8${declare}`,
  )
}

export function toBytes(input: Exclude<FileInput, string>): Uint8Array {
  // Not `instanceof`, which fails for buffers of another realm, such as a test runner's.
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
  if (Object.prototype.toString.call(input) === '[object ArrayBuffer]') return new Uint8Array(input)
  throw new TypeError("Pass the file's content as a string, a Uint8Array or an ArrayBuffer. Is an `await` missing?")
}

/** Measures and decodes an XML or JSON file. */
export const openSource = (input: FileInput, format: Format): Source =>
  typeof input === 'string' ? fromString(input) : fromBytes(toBytes(input), format)
