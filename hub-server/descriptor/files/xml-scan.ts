import { MAX_DEPTH, type Source } from './source.js'

// Each alternative also ends at the end of the text, so that an unclosed construct is scanned only once.
const OPAQUE = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[\s\S]*?(?:\?>|$)/
const MARKUP = new RegExp(`${OPAQUE.source}|<!DOCTYPE|<(/?)([^ \\t\\n<>/!?]+)`, 'g')

/** The offset after the `>` that ends a tag or DOCTYPE. Quoted values and an internal subset may hold that sign. */
function endOfTag(text: string, from: number, doctype: boolean): number {
  const signs = doctype ? /"[^"]*"?|'[^']*'?|\[[\s\S]*?(?:\][ \t\n]*>|$)|>/g : /"[^"]*"?|'[^']*'?|>/g
  signs.lastIndex = from
  for (let match = signs.exec(text); match; match = signs.exec(text)) {
    if (match[0] === '>' || match[0][0] === '[') return signs.lastIndex
  }
  return text.length
}

/**
 * The offsets of the start tags that are open at `end`. It stops at the first one past the depth limit, which must
 * be known before parsing because the parser recurses.
 */
export function openTags({ text }: Source, end = text.length): number[] {
  const open: { name: string; offset: number }[] = []
  const markup = new RegExp(MARKUP)
  for (let match = markup.exec(text); match && match.index < end; match = markup.exec(text)) {
    const [all, slash, name] = match
    if (name === undefined && all !== '<!DOCTYPE') continue
    markup.lastIndex = endOfTag(text, markup.lastIndex, name === undefined)
    if (name === undefined) continue
    if (slash) {
      // The parser stops at a wrong end tag, and many of those must not be taken for depth.
      if (open.pop()?.name !== name) break
    } else if (open.push({ name, offset: match.index }) > MAX_DEPTH) break
    else if (text[markup.lastIndex - 2] === '/') open.pop()
  }
  return open.map(({ offset }) => offset)
}
