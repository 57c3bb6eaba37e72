/** Marks an element that an update must not touch, such as a chart. */
export const KEPT = '[data-portlet-keep]'
export const FRAME = '[data-portlet-window]'

// A field named `id` or `matches` hides that member of its form, so any element that may be a form goes through these.
export const attribute = (element: Element, name: string): string =>
  Element.prototype.getAttribute.call(element, name) ?? ''
export const matches = (element: Element, selector: string): boolean =>
  Element.prototype.matches.call(element, selector)

/** The parent, or for a shadow root its host. */
export const parentOf = (node: Node): Node | null =>
  node instanceof ShadowRoot ? node.host : Reflect.get(Node.prototype, 'parentNode', node)

/** Like `contains`, through shadow roots. */
export function isInside(node: Node | null | undefined, ancestor: Node): boolean {
  while (node && node !== ancestor) node = parentOf(node)
  return !!node
}

/** Like `closest`, through shadow roots. */
export function closest<T extends Element = HTMLElement>(
  node: Node | null | undefined,
  selector: string,
): T | undefined {
  while (node && !(node instanceof Element && matches(node, selector))) node = parentOf(node)
  return (node ?? undefined) as T | undefined
}

export const all = <T extends Element = HTMLElement>(root: ParentNode, selector: string): T[] => [
  ...root.querySelectorAll<T>(selector),
]

/** The elements that an update may change: also those in open shadow roots, and none that is kept. */
export function contentOf(root: ParentNode, found: HTMLElement[] = []): HTMLElement[] {
  for (let child = root.firstElementChild; child; child = child.nextElementSibling) {
    if (Element.prototype.hasAttribute.call(child, 'data-portlet-keep')) continue
    found.push(child as HTMLElement)
    if (child.shadowRoot) contentOf(child.shadowRoot, found)
    contentOf(child, found)
  }
  return found
}

export const contentLike = <T extends HTMLElement = HTMLElement>(root: ParentNode, selector: string): T[] =>
  contentOf(root).filter((element) => matches(element, selector)) as T[]

export function focusedElement(): HTMLElement {
  let focused = document.activeElement
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement
  return focused as HTMLElement
}

/** The text nodes that a reader sees. */
export function textsOf(root: Element): Text[] {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT)
  const texts: Text[] = []
  while (walker.nextNode()) {
    const text = walker.currentNode as Text
    if (text.data.trim() && !/^(script|style|noscript|textarea|option)$/.test(text.parentElement?.localName ?? ''))
      texts.push(text)
  }
  return texts
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}
