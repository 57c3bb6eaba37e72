import {
  HEAD_END_ELEMENT,
  HEAD_MARK,
  type HeadItem,
  PAGE_ELEMENT,
  type Reply,
  type WindowHead,
} from '../../../hub-protocol/messages.js'
import { PAGE_MODEL } from '../../api/page-model.js'
import { parse } from '../support/parse.js'
import { Library } from './library.js'
import { isExecutable, mayRun } from './script.js'

/** A dependency's id is its key, a dot and its version. */
const keyOf = (id: string): string => id.split('.')[0] as string
const isDependency = (id: string): boolean => id.includes('.')

const markupOf = (element: Element): string => element.outerHTML.replace(/ nonce="[^"]*"/, '')

/** What the windows of all hubs in this document have in its head. An element that two of them want is there once. */
export class Head {
  /** The ids of the items that each window wants. */
  readonly #wanted = new Map<object, string[]>()
  /** The ids of the dependencies that the document has met. */
  readonly #versions = new Set<string>()
  readonly #byKey = new Map<string, Library[]>()
  readonly #byMarkup = new Map<string, Library>()
  /** Elements that failed to load with the page, and elements that the page's scripts have added. */
  readonly #failed = new WeakSet<EventTarget>()
  readonly #foreign = new WeakSet<Node>()
  #end: Node | null | undefined

  static ofDocument(): Head {
    const head: HTMLHeadElement & { [PAGE_MODEL]?: Head } = document.head
    head[PAGE_MODEL] ??= new Head()
    return head[PAGE_MODEL]
  }

  constructor() {
    document.head.addEventListener('error', ({ target }) => target && this.#failed.add(target), true)
    // An observer hears of a script's changes before the script counts as done, and of the parser's before it starts.
    new MutationObserver((records) => {
      if (document.currentScript)
        for (const { addedNodes } of records) for (const node of addedNodes) this.#foreign.add(node)
    }).observe(document.head, { childList: true })
  }

  /** Notes what a window came with. */
  adopt(window: object, { items }: WindowHead): void {
    this.#wanted.set(window, items)
    for (const id of items) if (isDependency(id)) this.#versions.add(id)
  }

  /** True if the document has another version of one of these dependencies, which only a page load takes out. */
  conflictsWith({ items }: WindowHead): boolean {
    this.#readPage()
    return items.some((id) => isDependency(id) && this.#byKey.has(keyOf(id)) && !this.#versions.has(id))
  }

  /** Makes the head hold what this window wants now, and gives that in order. New scripts come in inert. */
  change(window: object, head: WindowHead, { head: items = [], nonce }: Partial<Reply>): Library[] {
    this.#readPage()
    this.adopt(window, head)
    for (const item of items) {
      if (!this.#byKey.has(item.key) && head.items.some((id) => keyOf(id) === item.key)) this.#addItem(item, nonce)
    }
    this.#arrange()
    return this.#librariesOf(head.items)
  }

  forget(window: object): void {
    if (this.#wanted.delete(window)) this.#arrange()
  }

  #librariesOf(ids: string[]): Library[] {
    return [...new Set(ids.flatMap((id) => this.#byKey.get(keyOf(id)) ?? []))]
  }

  #addItem({ key, markup }: HeadItem, replyNonce: string | undefined): void {
    const { holder, nonce } = parse(markup, replyNonce)
    this.#byKey.set(
      key,
      ([...holder.children] as HTMLElement[]).map((element) =>
        this.#share(new Library(element, mayRun(element, nonce))),
      ),
    )
  }

  #share(library: Library): Library {
    const markup = markupOf(library.element)
    if (!this.#byMarkup.has(markup)) this.#byMarkup.set(markup, library)
    return this.#byMarkup.get(markup) as Library
  }

  /** A comment stands before each item that came with the page. */
  #readPage(): void {
    if (this.#end !== undefined) return
    this.#end = document.getElementById(HEAD_END_ELEMENT)
    let libraries: Library[] | undefined
    for (const node of [...(document.getElementById(PAGE_ELEMENT)?.parentNode?.childNodes ?? [])]) {
      if (node === this.#end) break
      if (node instanceof Comment && node.data.startsWith(HEAD_MARK)) {
        libraries = []
        this.#byKey.set(keyOf(node.data.slice(HEAD_MARK.length)), libraries)
      } else if (libraries && node instanceof HTMLElement && !this.#foreign.has(node)) {
        const library = new Library(node, isExecutable(node), !this.#failed.has(node))
        const shared = this.#share(library)
        if (shared !== library) node.remove()
        libraries.push(shared)
      }
    }
  }

  /** Dependencies come first, as on a loaded page. They and scripts from files run once, so those are remembered. */
  #arrange(): void {
    const ids = [...this.#wanted.values()].flat()
    const wanted = this.#librariesOf([...ids.filter(isDependency), ...ids])
    const lasting = this.#librariesOf([...this.#versions])
    for (const [markup, library] of this.#byMarkup) {
      if (wanted.includes(library)) continue
      library.remove()
      if (!lasting.includes(library) && !library.element.matches('script[src]')) this.#byMarkup.delete(markup)
    }
    const keys = [...ids, ...this.#versions].map(keyOf)
    for (const key of this.#byKey.keys()) if (!keys.includes(key)) this.#byKey.delete(key)
    let next = this.#end?.parentNode === document.head ? this.#end : null
    for (const { element } of wanted.reverse()) {
      if (element.ownerDocument !== document || !element.isConnected) document.head.insertBefore(element, next)
      if (element.parentNode === document.head) next = element
    }
  }
}
