import { parseXml, type XmlElement, XmlError } from '@rgrove/parse-xml'
import { Element } from './element.js'
import { openSource } from './open-source.js'
import { MAX_DEPTH, type Source } from './source.js'
import type { FileInput } from './types.js'
import { explainXmlError } from './xml-errors.js'
import { openTags } from './xml-scan.js'

// The parser checks this too, but names the wrong place in a text with astral characters.
function assertCharacters(source: Source): void {
  const match = /[^\t\n\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.exec(source.text)
  if (!match) return
  const code = match[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
  throw source.error(
    match.index,
    `XML doesn't allow the character U+${code}. Remove it, or check that the file is XML.`,
  )
}

/** The root element of an XML file. Nothing is fetched, and only XML's five own entities are known. */
export function readXml(input: FileInput): Element {
  const source = openSource(input, 'xml')
  const start = source.text.search(/\S/)
  if (start < 0) throw source.error(0, 'The file is empty. Pass the content of an XML file.')
  assertCharacters(source)
  const tooDeep = openTags(source)[MAX_DEPTH]
  if (tooDeep !== undefined) throw source.tooDeep(tooDeep)
  try {
    const { root } = parseXml(source.text.slice(start), { includeOffsets: true })
    // The parser throws when there is no root.
    return new Element(root as XmlElement, { source, start, warnings: [] })
  } catch (error) {
    throw error instanceof XmlError ? explainXmlError(source, start, error) : error
  }
}
