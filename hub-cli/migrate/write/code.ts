// Whatever comes from the source reaches the code as a literal, and never as a name or a comment.

const WIDTH = 120
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/

/** Code of our own, which is written as it is. */
export class Code {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** A function that is written as a method of its object. */
export class MethodCode extends Code {}

export function quote(text: string): string {
  if (/^[ !#-[\]-~]*$/.test(text) && text.includes("'")) return `"${text}"`
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\(.)|'/g, (match, next) => (next === '"' ? '"' : next ? match : "\\'"))
  // These would hide, or turn the line around.
  return `'${escaped.replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`
}

/** Without the brackets, `__proto__` would set the prototype. */
const keyOf = (key: string): string =>
  key === '__proto__' ? `[${quote(key)}]` : IDENTIFIER.test(key) ? key : quote(key)

export const indent = (text: string): string => text.replace(/^(?=.)/gm, '  ')

function member([key, value]: [string, unknown], room: number): string {
  if (value instanceof MethodCode) return keyOf(key) + value.text
  return value instanceof Code && value.text === keyOf(key)
    ? key
    : `${keyOf(key)}: ${print(value, room, key.length + 2)}`
}

/** On one line if that fits. A member that is `undefined` is left out. */
export function print(value: unknown, room: number = WIDTH, used = 0): string {
  if (value instanceof Code) return value.text
  if (typeof value === 'string') return quote(value)
  if (typeof value !== 'object' || !value) return String(value)
  const isList = Array.isArray(value)
  const entries = value instanceof Map ? [...value] : Object.entries(value)
  const items = isList
    ? value.map((item) => print(item, room - 2))
    : entries.filter(([, each]) => each !== undefined).map((entry) => member(entry, room - 2))
  const line = isList ? `[${items.join(', ')}]` : items.length ? `{ ${items.join(', ')} }` : '{}'
  if (line.length + used < room && !line.includes('\n')) return line
  const lines = items.map((item) => `${indent(item)},\n`).join('')
  return isList ? `[\n${lines}]` : `{\n${lines}}`
}

/** Gives each name a spelling of ASCII letters and digits that no other has, in any case of letters. */
export function createNames(suffix: string): (name: string) => string {
  const taken = new Set<string>()
  return (name) => {
    const words =
      name
        .normalize('NFKD')
        .replace(/\p{M}/gu, '')
        .match(/[A-Za-z0-9]+/g) ?? []
    const joined = words
      .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
      .join('')
      .slice(-60)
      .replace(new RegExp(`${suffix}$`), '')
    const stem = /^[A-Za-z]/.test(joined)
      ? joined.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (start) => start.toLowerCase())
      : `the${joined}`
    for (let number = 1; ; number++) {
      const result = `${stem}${number > 1 ? number : ''}${suffix}`
      if (taken.size < taken.add(result.toLowerCase()).size) return result
    }
  }
}

/** The import of those of these names that the code uses. */
export function importsFor(code: string, from: string, names: string[]): string {
  const used = names.filter((name) => new RegExp(`\\b${name}[(.]`).test(code.replace(/'(?:[^'\\]|\\.)*'|"[^"]*"/g, '')))
  return used.length ? `import { ${used.join(', ')} } from '${from}'\n` : ''
}
