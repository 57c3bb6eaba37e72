/** The encoding that the first bytes give away: by a byte-order mark, or by the zeros around an ASCII character. */
export function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8'
  if (a === 0 && b === 0 && d) return 'utf-32be'
  if (c === 0 && d === 0 && a && (b === 0 || b === 0xfe)) return 'utf-32le'
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) return 'utf-16le'
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) return 'utf-16be'
  return undefined
}

/** The label in the XML declaration, and its offset. */
export function declaredEncoding(text: string): { label: string; offset: number } | undefined {
  const match = /^(\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["'])([^"'>]*)["']/.exec(text)
  return match ? { label: match[2] ?? '', offset: match[1]?.length ?? 0 } : undefined
}

// Java's and Python's names for encodings, where the Encoding Standard doesn't list them.
const aliases: readonly (readonly [RegExp, string])[] = [
  [/^(?:iso)?[-_]?8859[-_](\d+)$/, 'iso-8859-$1'],
  [/^latin[-_](\d)$/, 'latin$1'],
  [/^latin[-_]?9$/, 'iso-8859-15'],
  [/^(?:cp|ms|win|windows)[-_]?(125\d|874|949)$/, 'windows-$1'],
  [/^(?:cp|ms|windows)[-_]?932$/, 'shift_jis'],
  [/^(?:cp|ms|windows)[-_]?936$/, 'gbk'],
  [/^(?:cp|ms|windows)[-_]?950$/, 'big5'],
  [/^(euc|koi8)_(\w+)$/, '$1-$2'],
  [/^mac[-_]?roman$/, 'macintosh'],
  // The declaration was legible in single bytes, so the file was saved again and is no longer what it says.
  [/^(?:utf[-_]?(?:8|16|32).*|(?:iso-10646-)?ucs-?[24]|unicode)$/, 'utf-8'],
]

/** The standard name of a declared encoding, if this runtime can decode it. */
export function resolveEncoding(label: string): string | undefined {
  const name = aliases.reduce((name, [alias, known]) => name.replace(alias, known), label.trim().toLowerCase())
  try {
    return new TextDecoder(name).encoding
  } catch {
    return undefined
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): { text: string; complete: boolean } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  let text = ''
  for (let at = 0; at < bytes.length; at += 4) {
    const code = at + 4 <= bytes.length ? view.getUint32(at, littleEndian) : Number.POSITIVE_INFINITY
    if (code > 0x10ffff) return { text, complete: false }
    text += String.fromCodePoint(code)
  }
  return { text, complete: true }
}

/** The text, up to the first bytes that the encoding doesn't allow. */
export function decodeBytes(bytes: Uint8Array, encoding: string): { text: string; complete: boolean } {
  if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le')
  const attempt = (length: number, flush: boolean) => {
    const decoder = new TextDecoder(encoding, { fatal: true })
    try {
      // Always as a stream: otherwise some Node versions read windows-1252 as ISO-8859-1, and lose "€" and quotes.
      return decoder.decode(bytes.subarray(0, length), { stream: true }) + (flush ? decoder.decode() : '')
    } catch {
      return undefined
    }
  }
  const whole = attempt(bytes.length, true)
  if (whole !== undefined) return { text: whole, complete: true }

  // A decoder doesn't say where it failed, so search for the longest start that it takes.
  let good = 0
  let bad = bytes.length + 1
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    if (attempt(middle, false) === undefined) bad = middle
    else good = middle
  }
  return { text: attempt(good, false) ?? '', complete: false }
}
