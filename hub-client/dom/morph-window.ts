import { morph } from 'morphlex'
import { type FieldValues, keepingInput } from './controls.js'
import { all, allUnkept, KEPT } from './elements.js'

const MASK = 'portlet-hub-field-'

/** A field named `id` or `remove` hides that member of its form from morphlex, so it gets another name for the while. */
function renameFields(root: Element, rename: (name: string) => string): void {
  for (const attribute of ['name', 'id']) {
    for (const field of all(root, `form [${attribute}],[form][${attribute}]`)) {
      const name = field.getAttribute(attribute) as string
      if (rename(name) !== name) field.setAttribute(attribute, rename(name))
    }
  }
}

const mask = (name: string): string => (name in HTMLFormElement.prototype ? MASK + name : name)
const unmask = (name: string): string => name.replace(MASK, '')

function prepareElement(old: Element, fresh: Element): void {
  // What the user opened stays open.
  if (old.matches('details[open]')) fresh.setAttribute('open', '')
  // A modal dialog that only lost its attribute would leave the page inert.
  if (old.matches('dialog') && !fresh.hasAttribute('open')) (old as HTMLDialogElement).close()
  // morphlex misses every other one when several attributes go.
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name)
}

/** Turns a window's frame into the fresh one, in place. Scripts come in inert. */
export function morphWindow(frame: HTMLElement, fresh: HTMLElement, submitted: FieldValues | undefined): void {
  // With no old one to match, each fresh script comes in as it is, and each template, which morphlex can't see into.
  for (const element of allUnkept(frame, 'script,template')) element.remove()
  if (frame.hasAttribute('aria-busy')) fresh.setAttribute('aria-busy', 'true')

  keepingInput(frame, submitted, () => {
    for (const root of [frame, fresh]) renameFields(root, mask)
    // A kept element stands for the fresh one with its id. Those with none pair up in order.
    const kept = all(frame, KEPT)
    const twins = new Map<Element, Element | undefined>()
    for (const element of all(fresh, KEPT)) {
      const index = kept.findIndex(({ id }) => id === element.id)
      if (index >= 0) twins.set(element, kept.splice(index, 1)[0])
    }
    const mismatches = new Map<Element, Element>()
    // The script build drops the options that aren't used here: see scripts/trim-morphlex.ts before adding one.
    morph(frame, fresh, {
      preserveChanges: true,
      beforeNodeVisited(old, node) {
        // morphlex pairs an element with an element only.
        if (!(old instanceof Element)) return true
        const next = node as Element
        const isKept = old.matches(KEPT) || next.matches(KEPT)
        if (!isKept) prepareElement(old, next)
        // morphlex matches among siblings only, and may take an unrelated one for a kept element.
        else if (twins.get(next) !== old) mismatches.set(old, next)
        return !isKept
      },
    })
    for (const [old, next] of mismatches) old.replaceWith(next)
    for (const [next, old] of twins) if (next.isConnected) next.replaceWith(old as Element)
    renameFields(frame, unmask)
  })
}
