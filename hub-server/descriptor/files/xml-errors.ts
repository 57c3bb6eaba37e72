import type { XmlError } from '@rgrove/parse-xml'
import { type DescriptorError, shorten } from './error.js'
import type { Source } from './source.js'
import { openTags } from './xml-scan.js'

const fixes: readonly (readonly [RegExp, string])[] = [
  [/^Named entity/, 'Entities are never expanded. Write the text itself, or a number such as &#160;.'],
  [/character reference/i, 'Write the character itself, or a valid number such as &#233;.'],
  [/^XML declaration isn't/, 'Move it to the top of the file, before any comment, or remove it.'],
  [/XML declaration|version|encoding name|standalone/, 'Write <?xml version="1.0" encoding="UTF-8"?>.'],
  [/^Duplicate attribute/, 'Remove one of the two.'],
  [/^Unescaped `<`/, 'Write it as &lt;, or add the closing quote before it.'],
  [/attribute/i, 'Write each attribute as name="value", with straight quotes.'],
  [/^Unclosed start tag/, 'End it with ">", and put a space between its attributes.'],
  [/^Unclosed end tag/, 'End it with ">".'],
  [/^Unclosed comment/, 'End it with "-->".'],
  [/inside a comment/, 'Put a space between the hyphens, or end the comment before them.'],
  [/^Unclosed CDATA/, 'End it with "]]>".'],
  [/CDATA/, 'Write it as ]]&gt;.'],
  [/processing instruction/, 'Write it as <?name text?>, or remove it.'],
  [/^Root element/, 'Pass the content of an XML file, not its path, and remove any text before the first tag.'],
  [/^Extra content/, "Remove it, or move it before the root element's end tag."],
  [/doctype|identifier|subset|Expected a name|end quote/, 'Mend the declaration, or remove it: it is not needed.'],
]

/** The parser counts code points, and a string's offsets count code units. */
function skipCodePoints(text: string, start: number, count: number): number {
  let offset = start
  for (let left = count; left > 0 && offset < text.length; left--) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1
  }
  return offset
}

function missingEndTag(source: Source, offset: number, name: string): DescriptorError {
  const start = `<${name}> of line ${source.lineAt(openTags(source, offset).at(-1) ?? offset)}`
  const rest = source.text.slice(offset)
  if (!rest.includes('<')) {
    return source.error(source.text.length, `The file ends inside the ${start}. Add </${name}>, or restore the rest.`)
  }
  const found = /^<\/[^\s<>]*/.exec(rest)?.[0]
  if (!found) return source.error(offset, 'This "<" starts no tag. Write it as &lt;, or mend the tag.')
  return source.error(offset, `${shorten(found)}> doesn't close the ${start}. Add </${name}>, or mend the name.`)
}

/** Gives the parser's error a fix, and its place in the whole file: the parser saw the text from `start` on. */
export function explainXmlError(source: Source, start: number, error: XmlError): DescriptorError {
  const offset = skipCodePoints(source.text, start, error.pos)
  const problem = shorten(error.message.slice(0, error.message.indexOf(' (line ')))
  const unclosed = /^Missing end tag for element (.*)/.exec(problem)?.[1]
  if (unclosed) return missingEndTag(source, offset, unclosed)
  if (problem.startsWith('Unterminated reference')) {
    // The parser has read one character more than the reference, which may be the next "&".
    const before = source.text.lastIndexOf('&', offset - 1)
    const ampersand = source.text.slice(0, offset - 1).lastIndexOf('&')
    const ended = ampersand < 0 || /[;<>\s]/.test(source.text.slice(ampersand, before))
    return source.error(ended ? before : ampersand, 'This "&" starts no reference. Write it as &amp;.')
  }
  const fix = fixes.find(([pattern]) => pattern.test(problem))?.[1] ?? 'Mend the XML here.'
  return source.error(offset, `${problem}. ${fix}`)
}
