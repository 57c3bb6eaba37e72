import { morph } from 'morphlex'
import { type FieldValues, keepingInput } from './controls.js'
import { all, allUnkept, KEPT } from './elements.js'

/** Turns a window's frame into the fresh one, in place. Scripts come in inert. */
export function morphWindow(frame: HTMLElement, fresh: HTMLElement, submitted: FieldValues | undefined): void {
  const kept = all(frame, `${KEPT}[id]`)
  // Without an old script to match, each fresh one is inserted as it is.
  for (const script of allUnkept(frame, 'script')) script.remove()
  if (frame.hasAttribute('aria-busy')) fresh.setAttribute('aria-busy', 'true')

  keepingInput(frame, submitted, () => {
    morph(frame, fresh, {
      preserveChanges: true,
      beforeNodeVisited: (node) => !(node as Element).matches?.(KEPT),
      // A <details> that the user opened stays open.
      beforeAttributeUpdated: (element, name, value) =>
        !(element.localName === 'details' && name === 'open' && value === null),
    })
    // morphlex matches among siblings only, so a kept element with a new parent has to be carried over.
    for (const element of kept) if (!element.isConnected) document.getElementById(element.id)?.replaceWith(element)
    for (const field of all(frame, '[morphlex-dirty]')) field.removeAttribute('morphlex-dirty')
  })
}
