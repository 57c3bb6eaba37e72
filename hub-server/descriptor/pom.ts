import type { Element } from './files/element.js'
import { readXml } from './files/xml.js'
import type { FileInput } from './types.js'

export const PLACEHOLDER = /\$\{([\w.-]+)\}/g
const MOST_NESTING = 3
const LONGEST_VALUE = 200

/** Leaves a placeholder that has no value as it is. */
export const fillIn = (text: string, values: ReadonlyMap<string, string>): string =>
  text.replace(PLACEHOLDER, (placeholder, name) => values.get(name) ?? placeholder)

const entriesOf = (parent: Element | undefined, prefix = ''): [string, string][] =>
  parent?.children.filter(({ text }) => text).map(({ name, text }) => [prefix + name, text]) ?? []

/** The values that Maven would give to placeholders. `poms` starts with the topmost parent. */
export function readPlaceholders(poms: readonly FileInput[]): Map<string, string> {
  const values = new Map<string, string>()
  for (const project of poms.map((pom) => readXml(pom))) {
    const own = new Map([...entriesOf(project.first('parent')), ...entriesOf(project)])
    own.set('name', own.get('name') ?? own.get('artifactId') ?? '')
    for (const [name, value] of own) for (const prefix of ['project.', 'pom.', '']) values.set(prefix + name, value)
    for (const [name, value] of entriesOf(project.first('properties'))) values.set(name, value)
  }
  for (let round = 0; round < MOST_NESTING; round++)
    for (const [name, value] of values)
      values.set(name, fillIn(value.slice(0, LONGEST_VALUE), values).slice(0, LONGEST_VALUE))
  return values
}
