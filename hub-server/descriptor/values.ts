import type { Element } from './files/element.js'
import { quote } from './files/error.js'

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)]

/** Leaves out what is missing or empty, so that spreading the result overrides only what the file says. */
export function compact<T extends object>(object: T): Partial<T> {
  const filled = (value: unknown) =>
    typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : value !== undefined && value !== ''
  return Object.fromEntries(Object.entries(object).filter(([, value]) => filled(value))) as Partial<T>
}

/** The text, unless it is empty or a placeholder that a Maven or Ant build would have filled in. */
function settledText(element: Element): string | undefined {
  if (!/^(?:\$\{.*\}|@.+@)$/.test(element.text)) return element.text || undefined
  element.warn(
    `${quote(element.text)} is a build placeholder, and is left out. Read the built file, or write the value.`,
  )
  return undefined
}

export function readInteger(element: Element | undefined, unit: string): number | undefined {
  const text = element && settledText(element)
  if (!element || text === undefined) return undefined
  if (!/^[+-]?\d+$/.test(text)) {
    throw element.error(`<${element.name}> holds ${quote(text)}. Write ${unit} as a whole number, in digits only.`)
  }
  // Java's Long.MAX_VALUE is a common way to say "no limit".
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number(text), Number.MAX_SAFE_INTEGER)) || 0
}

export function readBoolean(element: Element | undefined): boolean {
  const text = element && settledText(element)
  if (!element || text === undefined || /^(?:false|0|no)$/i.test(text)) return false
  if (/^(?:true|1|yes)$/i.test(text)) return true
  throw element.error(`<${element.name}> holds ${quote(text)}. Write true or false.`)
}

/** An editor's template, left as it was: `<init-param><name/><value/></init-param>`. */
export const isBlank = (element: Element): boolean => !element.text && element.children.every(isBlank)

/** Elements by the text of their `key` child. Of two with one name the last counts, as in a Java map. */
export function byName(elements: readonly Element[], key: string): Map<string, Element> {
  const named = new Map<string, Element>()
  for (const element of elements) {
    if (isBlank(element)) {
      element.used = false
      continue
    }
    const name = element.required(key)
    const earlier = named.get(name)
    if (earlier) {
      earlier.used = false
      element.warn(`${quote(name)} is also declared in line ${earlier.line}. This one counts; remove the other.`)
    }
    named.set(name, element)
  }
  return named
}

/** `Object.fromEntries` defines its keys, so `__proto__` is a name like any other. */
export function toRecord<T, U>(map: ReadonlyMap<string, T>, read: (item: T, name: string) => U): Record<string, U> {
  return Object.fromEntries([...map].map(([name, item]) => [name, read(item, name)]))
}

export const readInitParameters = (owner: Element): Record<string, string> =>
  toRecord(byName(owner.all('init-param'), 'name'), (parameter) => parameter.first('value')?.value ?? '')
