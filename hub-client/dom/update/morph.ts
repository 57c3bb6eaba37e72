import { Idiomorph } from 'idiomorph'
import { all, attribute, matches } from '../support/elements.js'
import { CONTROL, type Field, isField } from '../work/fields.js'
import { keptOf, opaqueOf } from './carried.js'
import { type Pairs, reuseField } from './reuse.js'

const PAIR_ID = 'portlet-hub-pair-'

/** Idiomorph pairs by id, so each pair gets one for the while. Returns the function that takes those away. */
function lendIds(frame: Element, pairs: Pairs): () => void {
  const ownIds = new Map<string, string>()
  for (const [fresh, old] of pairs) {
    const own = attribute(fresh, 'id')
    if (own && own === attribute(old, 'id')) continue
    const lent = PAIR_ID + ownIds.size
    ownIds.set(lent, own)
    for (const element of [fresh, old]) element.setAttribute('id', lent)
  }
  return () => {
    for (const element of ownIds.size ? all(frame, `[id^=${PAIR_ID}]`) : []) {
      const own = ownIds.get(attribute(element, 'id'))
      if (own) element.setAttribute('id', own)
      else element.removeAttribute('id')
    }
  }
}

/**
 * Turns the frame into the fresh one, element by element. `carried` stay as they are, `reused` become their twins, and
 * `outgoing` must not become anything.
 */
export function morph(frame: Element, fresh: Element, carried: Pairs, reused: Pairs, outgoing: Element[]): void {
  const staying = new Set(carried.values())
  for (const old of [...opaqueOf(frame), ...outgoing]) if (!staying.has(old)) old.remove()
  // Idiomorph would insert copies, and a copy of a component or a video isn't what the parser made.
  const incoming = [...opaqueOf(fresh), ...keptOf(fresh)].filter((element) => !carried.has(element))
  for (const [index, element] of incoming.entries())
    if (fresh.contains(element)) element.replaceWith(new Comment(PAIR_ID + index))
  const pairs = [...carried, ...reused].filter(([twin, old]) => fresh.contains(twin) && frame.contains(old))
  const returnIds = lendIds(frame, new Map(pairs))

  Idiomorph.morph(frame, fresh, {
    restoreFocus: false,
    callbacks: {
      beforeNodeMorphed(old, twin) {
        if (!(old instanceof Element)) return true
        if (staying.has(old)) return false
        const isTyped = matches(old, CONTROL) || (reused.has(twin as Element) && isField(old) && old.isContentEditable)
        if (isTyped) reuseField(old as Field, twin as Field)
        return !isTyped
      },
    },
  })

  returnIds()
  const comments = document.createNodeIterator(frame, NodeFilter.SHOW_COMMENT)
  for (let node = comments.nextNode(); node && incoming.length; node = comments.nextNode()) {
    const mark = node as Comment
    if (mark.data.startsWith(PAIR_ID)) mark.replaceWith(incoming[Number(mark.data.slice(PAIR_ID.length))] as Element)
  }
}
