import { all, attribute, closest, contentOf, KEPT, matches, parentOf } from '../support/elements.js'
import { isField } from '../work/fields.js'
import type { Pairs } from './reuse.js'

/** These lose something when they leave the document, if only for a moment. */
export const FRAGILE = 'iframe,object,embed,video,audio'
const STATUS = ':scope > .portlet-progress, :scope > .portlet-alert, :scope > .portlet-messages'

/** True for an element that new attributes and children don't turn into another. It stays as it is, or is replaced whole. */
export const isOpaque = (element: Element): boolean =>
  matches(element, `${FRAGILE},canvas,template,script,link`) ||
  (element instanceof HTMLElement && element.localName.includes('-'))

/** The outermost of the elements. */
export function opaqueOf(root: Element): Element[] {
  const found: Element[] = []
  for (const element of contentOf(root)) if (isOpaque(element) && !found.at(-1)?.contains(element)) found.push(element)
  return found
}

function pairUp(olds: Element[], freshes: Element[], keyOf: (element: Element) => string): [Element, Element][] {
  const keys = olds.map(keyOf)
  return freshes.flatMap((fresh): [Element, Element][] => {
    const index = keys.indexOf(keyOf(fresh))
    if (index < 0) return []
    keys[index] = ''
    return [[fresh, olds[index] as Element]]
  })
}

export const keptOf = (root: Element): Element[] =>
  all(root, KEPT).filter((kept) => !root.contains(closest(parentOf(kept), KEPT) ?? null))

/** Kept elements pair up by id, and those with none in order. The window's alert, messages and progress bar stay too. */
export const pairKept = (frame: Element, fresh: Element): Pairs =>
  new Map([
    ...pairUp(all(frame, STATUS), all(fresh, STATUS), ({ localName }) => localName),
    ...pairUp(keptOf(frame), keptOf(fresh), (element) => `#${attribute(element, 'id')}`),
  ])

/** A video that the server hasn't changed plays on. A component with a field doesn't stay, since its record may be another. */
export function pairUnchanged(frame: Element, fresh: Element): [Element, Element][] {
  const mayStay = (element: Element): boolean => {
    const inner = [element, ...contentOf(element), ...(element.shadowRoot ? contentOf(element.shadowRoot) : [])]
    return !matches(element, 'script') && !inner.some(isField)
  }
  return pairUp(opaqueOf(frame).filter(mayStay), opaqueOf(fresh), ({ outerHTML }) => outerHTML)
}
