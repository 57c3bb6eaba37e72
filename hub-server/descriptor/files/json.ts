import { quote } from './error.js'
import { MAX_DEPTH, type Source } from './source.js'

/** A JSON value with its place in the file. A member's `keyOffset` is that of its key. */
export interface JsonNode {
  offset: number
  keyOffset?: number
  value: string | number | boolean | null | JsonNode[] | Map<string, JsonNode>
}

const SPACE = /[ \t\n]*/y
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const PLAIN_TEXT = /[\x20\x21\x23-\x5B\x5D-\uFFFF]*/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y

/** `JSON.parse` names no place on some runtimes, none for a value on any, and lets a repeated key hide a window. */
export function parseJson(source: Source): JsonNode {
  const { text } = source
  let at = 0

  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at
    const found = pattern.exec(text)?.[0] ?? ''
    at += found.length
    return found
  }

  const skip = (sign: string): boolean => {
    take(SPACE)
    if (text[at] !== sign) return false
    at++
    return true
  }

  const expected = (what: string, fix: string) => {
    if (at >= text.length) return source.error(at, `The file ends where ${what} should be. Add the rest.`)
    const found = String.fromCodePoint(text.codePointAt(at) ?? 0)
    if (/[/#]/.test(found)) return source.error(at, 'JSON has no comments. Remove this one.')
    if (/['‘’“”„]/.test(found)) return source.error(at, `JSON has no ${found} quotes. Write straight double quotes.`)
    if (/\s/.test(found)) return source.error(at, 'JSON does not allow this kind of space. Write a plain one.')
    if (text.startsWith('```', at)) return source.error(at, 'This is a Markdown code fence. Remove its line.')
    const word = /^\w+/.exec(text.slice(at, at + 80))?.[0] ?? found
    return source.error(at, `${quote(word)} stands where ${what} should be. ${fix}`)
  }

  const string = (): string => {
    const start = at++
    do take(PLAIN_TEXT)
    while (take(ESCAPE))
    if (text[at] === '\\') throw source.error(at, 'This backslash starts no escape. Write it as \\\\.')
    if (text[at] !== '"') {
      throw source.error(at, 'The string is not closed. Add the quote, or write a line break as \\n and a tab as \\t.')
    }
    return JSON.parse(text.slice(start, ++at))
  }

  const list = (end: string, item: () => void): void => {
    if (skip(end)) return
    for (;;) {
      item()
      if (skip(end)) return
      if (!skip(',')) throw expected(`"," or "${end}"`, 'Add the one that is missing.')
      const comma = at - 1
      if (skip(end)) throw source.error(comma, `JSON allows no comma before "${end}". Remove it.`)
    }
  }

  const member = (members: Map<string, JsonNode>, depth: number): void => {
    const keyOffset = at
    if (text[at] !== '"') throw expected('a key', 'Write the key in double quotes.')
    const key = string()
    if (members.has(key)) throw source.error(keyOffset, `The key ${quote(key)} stands twice. Rename or remove one.`)
    if (!skip(':')) throw expected('":"', 'Add it after the key.')
    members.set(key, { ...node(depth), keyOffset })
  }

  const node = (depth: number): JsonNode => {
    take(SPACE)
    const offset = at
    if (text[at] === '"') return { offset, value: string() }
    if (depth >= MAX_DEPTH && /[[{]/.test(text[at] ?? '')) throw source.tooDeep(at)
    if (skip('[')) {
      const items: JsonNode[] = []
      list(']', () => items.push(node(depth + 1)))
      return { offset, value: items }
    }
    if (skip('{')) {
      const members = new Map<string, JsonNode>()
      list('}', () => member(members, depth + 1))
      return { offset, value: members }
    }
    const literal = take(LITERAL)
    if (!literal) throw expected('a value', 'Write JSON, with text in double quotes.')
    return { offset, value: JSON.parse(literal) }
  }

  const root = node(0)
  take(SPACE)
  if (at < text.length) throw expected('the end of the file', 'Remove the rest, or put all pages into one array.')
  return root
}
