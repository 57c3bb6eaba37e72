import { isExecutable } from '../scripts/script.js'
import { all, contentLike, contentOf, isInside, KEPT, matches } from '../support/elements.js'
import { OUTSIDE_FORMS } from '../support/parse.js'
import { isChanged, isUnsaved } from '../work/baselines.js'
import { CONTROL, type Field, fieldsOf, isField } from '../work/fields.js'
import { FRAGILE, isOpaque, opaqueOf, pairKept, pairUnchanged } from './carried.js'
import { morph } from './morph.js'
import { canMove, replace } from './replace.js'
import { type Pairs, reuseField, withPlainForms } from './reuse.js'

/** A script must not meet elements that an earlier one has had, and a morph sees neither shadow roots nor what the parser has tied to a form. */
const needsFreshElements = (root: Element): boolean =>
  contentOf(root).some((element) => isExecutable(element) || (element.shadowRoot && !isOpaque(element))) ||
  all<Field>(root, OUTSIDE_FORMS).some(({ form }) => form)

const isSpent = (field: Field): boolean =>
  matches(field, '[type=file],[required]') && isChanged(field) && !isUnsaved(field)

/** A browser may tell a focused field that goes that the user has left it, and its handlers may then submit the form. */
function withoutLeaving(change: () => void): void {
  const done = new AbortController()
  for (const type of ['change', 'blur', 'focusout'])
    addEventListener(type, (event) => event.stopImmediatePropagation(), { capture: true, signal: done.signal })
  try {
    change()
  } finally {
    done.abort()
  }
}

export interface SwapOptions {
  /** Fresh fields and dialogs, each with the old one that holds the user's work. */
  reused: Pairs
  focused: Element
  isComposing: boolean
  /** False if a morph can't be right, whatever the markup holds. */
  mayMorph: boolean
}

/** One change of a frame's elements. It morphs where that is safe, and otherwise replaces. */
export class Swap {
  readonly #frame: HTMLElement
  readonly #fresh: HTMLElement
  readonly #options: SwapOptions
  readonly #carried: Pairs

  constructor(frame: HTMLElement, fresh: HTMLElement, options: SwapOptions) {
    this.#frame = frame
    this.#fresh = fresh
    this.#options = options
    this.#carried = pairKept(frame, fresh)
  }

  run(): void {
    const frame = this.#frame
    const fresh = this.#fresh
    const wish = fresh.dataset.portletUpdate
    const isPlain = wish === 'morph' || (!wish && this.#options.mayMorph && ![frame, fresh].some(needsFreshElements))
    const media = contentLike<HTMLMediaElement>(fresh, 'video,audio')
    if (isPlain) for (const [twin, old] of pairUnchanged(frame, fresh)) this.#carried.set(twin, old)
    const mustStay = !canMove() && [...this.#carried.values()].some((old) => this.#isHurtByMove(old))
    const morphs = isPlain && !mustStay && !this.#needsItsComponent()
    withoutLeaving(() => withPlainForms(frame, fresh, () => (morphs ? this.#morph() : this.#replace())))
    // They have looked for their sources in a document that loads nothing.
    for (const element of media) if (element.ownerDocument === document) element.load()
  }

  #morph(): void {
    const { reused, focused } = this.#options
    const olds = new Set(reused.values())
    // A used field keeps its file, its undo history and its verdict. `:target` outlasts its address.
    const isUsed = (field: Field): boolean =>
      matches(field, CONTROL) && (olds.has(field) ? isSpent(field) : field === focused || isChanged(field))
    const kept = all(this.#frame, KEPT)
    const carried = [...this.#carried.values()]
    const stale = location.hash ? [] : all(this.#frame, ':target')
    const outgoing = [...fieldsOf(this.#frame).filter(isUsed), ...kept, ...stale].filter(
      (element) => !carried.some((old) => isInside(element, old) || isInside(old, element)),
    )
    morph(this.#frame, this.#fresh, this.#carried, reused, outgoing)
  }

  #replace(): void {
    const carried = this.#carried
    const pinned: Pairs = new Map(
      [...carried].filter(([, old]) => old.parentNode === this.#frame || (!canMove() && this.#isHurtByMove(old))),
    )
    const typing = this.#findTyping()
    if (typing) {
      reuseField(typing[1] as Field, typing[0] as Field)
      carried.set(...typing)
    }
    replace(this.#frame, this.#fresh, carried, new Map(typing ? [typing, ...pinned] : pinned))
  }

  /** The field in which the user is in the middle of something that no script can read: a composition, `1.`, a caret in rich text. */
  #findTyping(): [twin: Element, old: Element] | undefined {
    const { reused, focused, isComposing } = this.#options
    if (!isField(focused) || focused.getRootNode() !== document) return
    const isHalfway =
      focused.validity?.badInput || ((focused.type === 'number' || focused.isContentEditable) && isUnsaved(focused))
    if ((isComposing || isHalfway) && !isOpaque(focused)) return [...reused].find(([, old]) => old === focused)
  }

  /** True if something that has to stay is inside a component, which a morph would throw away whole. */
  #needsItsComponent(): boolean {
    const staying = [...this.#carried, this.#findTyping() ?? []].flat()
    const components = [this.#frame, this.#fresh].flatMap(opaqueOf).filter((each) => !staying.includes(each))
    return components.some((component) => staying.some((element) => isInside(element, component)))
  }

  #isHurtByMove(old: Element): boolean {
    return matches(old, FRAGILE) || !!old.querySelector(FRAGILE) || isInside(this.#options.focused, old)
  }
}
