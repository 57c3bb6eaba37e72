import { XmlElement, XmlText } from '@rgrove/parse-xml'
import { type DescriptorError, shorten } from './error.js'
import type { Source } from './source.js'
import type { Note } from './types.js'

interface XmlFile {
  source: Source
  /** The offset at which the parser started. */
  start: number
  warnings: Note[]
  /** Applies to the text of each element. */
  fillIn?: (text: string) => string
}

/** Sun's, the JCP's and Jakarta's namespaces for `portlet.xml`. */
export const isPortletNamespace = (uri: string): boolean => /\/xml\/ns\/portlet(?:\/|$)/.test(uri)

/** An element that remembers whether it was read, so that the rest of a file can be reported. */
export class Element {
  /** Without the prefix, unless that puts it in a foreign namespace. */
  readonly name: string
  readonly children: readonly Element[]
  readonly parent: Element | undefined
  readonly file: XmlFile
  used = false
  readonly #node: XmlElement
  readonly #rootNamespace: string | undefined

  constructor(node: XmlElement, file: XmlFile, parent?: Element) {
    this.#node = node
    this.file = file
    this.parent = parent
    const colon = node.name.indexOf(':')
    const uri = this.inherited(colon < 0 ? 'xmlns' : `xmlns:${node.name.slice(0, colon)}`)
    this.#rootNamespace = parent ? parent.#rootNamespace : uri
    const foreign = uri !== undefined && uri !== this.#rootNamespace && !isPortletNamespace(uri)
    this.name = foreign ? node.name : node.name.slice(colon + 1)
    this.children = node.children.filter((n) => n instanceof XmlElement).map((n) => new Element(n, file, this))
  }

  get #offset(): number {
    return this.file.start + this.#node.start
  }

  get line(): number {
    return this.file.source.lineAt(this.#offset)
  }

  /** The element's own text, without XML's white space around it. A no-break space in a value is meant. */
  get value(): string {
    const text = this.#node.children.map((node) => (node instanceof XmlText ? node.text : '')).join('')
    let end = text.length
    while (end > 0 && text.charCodeAt(end - 1) <= 0x20) end--
    const value = text.slice(0, end).replace(/^[ \t\r\n]+/, '')
    return this.file.fillIn?.(value) ?? value
  }

  /** The text as a name or keyword. */
  get text(): string {
    return this.value.trim()
  }

  attribute(name: string): string | undefined {
    return this.#node.attributes[name]?.trim()
  }

  /** The attribute of this element or of the nearest one around it. */
  inherited(name: string): string | undefined {
    return this.attribute(name) ?? this.parent?.inherited(name)
  }

  /** The children of these names, which don't yet count as read. */
  peek(...names: string[]): Element[] {
    return this.children.filter((child) => names.includes(child.name))
  }

  all(...names: string[]): Element[] {
    return this.peek(...names).map((child) => child.use())
  }

  first(...names: string[]): Element | undefined {
    return this.peek(...names)[0]?.use()
  }

  /** The text of a child that the element can't do without. */
  required(name: string): string {
    const child = this.first(name)
    if (child?.text) return child.text
    if (child) throw child.error(`<${name}> is empty. Write the name inside it.`)
    throw this.error(`<${this.name}> has no <${name}>. Add <${name}>…</${name}> inside it.`)
  }

  use(): this {
    this.used = true
    return this
  }

  note(message: string): Note {
    return { line: this.line, element: shorten(this.name), message }
  }

  warn(message: string): void {
    this.file.warnings.push(this.note(message))
  }

  error(problem: string): DescriptorError {
    return this.file.source.error(this.#offset, problem)
  }
}
