import { all } from '../support/elements.js'

/** What one script writes with `document.write`. It appears behind the script at once, even in pieces. */
export class Written {
  readonly #nodes: Element[] = []
  readonly #parser = document.implementation.createHTMLDocument()
  readonly #content: Element
  readonly #end = new Text()

  constructor(script: Element) {
    const parent = script.parentElement?.localName ?? ''
    // Rows and cells are parsed only in a table. Scripts that this document has met stay inert.
    this.#parser.write(
      parent === 'tr' ? '<table><tr>' : /^t(able|head|body|foot)$/.test(parent) ? '<table><tbody>' : '<div>',
    )
    this.#content = all(this.#parser, '*').pop() as Element
    script.after(this.#end)
  }

  /** The parser goes on filling an element that has moved. */
  add(html: string): void {
    this.#parser.write(html)
    this.#nodes.push(...this.#content.children)
    this.#end.before(...this.#content.childNodes)
  }

  /** False if an element is still open, which on a page would take in the markup after the script. */
  close(): boolean {
    this.#parser.write('<!---->')
    const isBalanced = this.#content.lastChild instanceof Comment
    this.#content.lastChild?.remove()
    this.#end.replaceWith(...this.#content.childNodes)
    return isBalanced
  }

  get scripts(): HTMLScriptElement[] {
    return this.#nodes.flatMap((node) =>
      node instanceof HTMLScriptElement ? node : all<HTMLScriptElement>(node, 'script'),
    )
  }
}
