import { all, matches } from '../support/elements.js'
import { CONTROL, type Field, read, write } from '../work/fields.js'

/** Fresh elements, each with the old one that takes its place. */
export type Pairs = Map<Element, Element>

const MASK = 'portlet-hub-field-'

/** By node, because not every browser takes a name such as `@click` in `setAttribute`. */
export function copyAttributes(old: Element, fresh: Element): void {
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name)
  for (const each of fresh.attributes)
    if (old.getAttribute(each.name) !== each.value) old.setAttributeNode(each.cloneNode() as Attr)
}

/** Makes an old field like the fresh one, without disturbing the user's typing if their values are equal. */
export function reuseField(old: Field, fresh: Field): void {
  const value = read(fresh)
  // First, since a change of type may turn the old value into an attribute.
  if (old.localName === 'input' && old.type !== fresh.type) old.type = fresh.type
  copyAttributes(old, fresh)
  if (matches(old, CONTROL) && old.innerHTML !== fresh.innerHTML) old.replaceChildren(...fresh.childNodes)
  write(old, value)
}

function renameFields(root: Element, rename: (name: string) => string): void {
  for (const attribute of ['name', 'id']) {
    for (const field of all(root, `form [${attribute}],[form][${attribute}]`)) {
      const name = field.getAttribute(attribute) as string
      if (rename(name) !== name) field.setAttribute(attribute, rename(name))
    }
  }
}

/** A field named `remove` or `attributes` hides that member of its form, so it has another name while `change` runs. */
export function withPlainForms(frame: Element, fresh: Element, change: () => void): void {
  for (const root of [frame, fresh])
    renameFields(root, (name) => (name !== 'id' && name in Element.prototype ? MASK + name : name))
  change()
  renameFields(frame, (name) => name.replace(MASK, ''))
}
