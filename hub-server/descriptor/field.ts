import { type DescriptorError, quote, shorten } from './files/error.js'
import type { JsonNode } from './files/json.js'
import type { Source } from './files/source.js'

/** A JSON value that knows its path, such as `pages[2].windows.cart`, and checks its own shape. */
export class Field {
  readonly path: string
  readonly #node: JsonNode
  readonly #source: Source

  constructor(node: JsonNode, source: Source, path: string) {
    this.#node = node
    this.#source = source
    this.path = path
  }

  get value(): JsonNode['value'] {
    return this.#node.value
  }

  error(problem: string, offset = this.#node.offset): DescriptorError {
    return this.#source.error(offset, `${this.path || 'The file'} ${problem}`)
  }

  keyError(problem: string): DescriptorError {
    return this.error(problem, this.#node.keyOffset)
  }

  mismatch(wanted: string): DescriptorError {
    const { value } = this
    const kind = value instanceof Map ? 'an object' : Array.isArray(value) ? 'an array' : undefined
    return this.error(`is ${kind ?? (typeof value === 'string' ? quote(value) : value)}. Write ${wanted}.`)
  }

  string(wanted = 'a string'): string {
    if (typeof this.value === 'string') return this.value
    throw this.mismatch(wanted)
  }

  name(wanted: string): string {
    const name = this.string(wanted).trim()
    if (name) return name
    throw this.mismatch(wanted)
  }

  boolean(): boolean {
    if (typeof this.value === 'boolean') return this.value
    throw this.mismatch('true or false, without quotes')
  }

  items(wanted: string): Field[] {
    if (!Array.isArray(this.value)) throw this.mismatch(wanted)
    return this.value.map((node, index) => new Field(node, this.#source, `${this.path}[${index}]`))
  }

  members(wanted: string): Map<string, Field> {
    if (!(this.value instanceof Map)) throw this.mismatch(wanted)
    const path = (key: string) =>
      /^[A-Za-z_$][\w$]*$/.test(key) ? `${this.path}${this.path && '.'}${shorten(key)}` : `${this.path}[${quote(key)}]`
    return new Map([...this.value].map(([key, node]) => [key, new Field(node, this.#source, path(key))]))
  }

  /** An object with fixed keys. A `null`, as many JSON writers put for "not set", counts as missing. */
  shape<Required extends string, Optional extends string>(
    required: readonly Required[],
    optional: readonly Optional[],
  ): Record<Required, Field> & Partial<Record<Optional, Field>> {
    const members = this.members(`an object with ${required.map(quote).join(' and ')}`)
    const known: readonly string[] = [...required, ...optional]
    for (const [key, member] of members) {
      if (!known.includes(key))
        throw member.keyError(`is not a known key. Remove it, or use one of ${known.join(', ')}.`)
      if (member.value === null) members.delete(key)
    }
    const missing = required.find((key) => !members.has(key))
    if (missing) throw this.error(`has no "${missing}". Add it.`)
    return Object.fromEntries(members) as Record<Required, Field> & Partial<Record<Optional, Field>>
  }
}
