import type { Page } from '../../model/page.js'
import { attribute, closest, contentLike, FRAME, focusedElement, isInside, matches } from '../support/elements.js'
import { noteCaret } from './caret.js'
import { Directory, type Identity } from './identity.js'

const QUIETLY = { preventScroll: true }

const isVisible = (element: Element): boolean => element.getClientRects().length > 0

/** Takes the focus from a window that a change of window state has hidden. */
export function rescueFocus(frame: HTMLElement): void {
  const focused = focusedElement()
  const holder = closest(focused, FRAME)
  if (holder && !isVisible(holder === frame ? focused : holder)) frame.focus(QUIETLY)
}

/** Where the focus and the caret were in a window before its update. */
export class Focus {
  readonly element = focusedElement()
  readonly #page: Page
  readonly #frame: HTMLElement
  readonly #identity: Identity | undefined
  readonly #wasHere: boolean
  readonly #wasInSource: boolean
  #wasRestored = false
  readonly #placeCaret = noteCaret(this.element)

  /** `source` is the link or form by which the user has asked for this update. A button may have dropped the focus by disabling itself. */
  constructor(page: Page, frame: HTMLElement, source: Element | undefined) {
    const { element } = this
    const isInControl = element !== frame && isInside(element, frame)
    this.#page = page
    this.#frame = frame
    this.#wasInSource = !!source && isInside(element, source)
    this.#wasHere = isInControl || (!!source && (element === frame || element === document.body))
    this.#identity = isInControl ? new Directory(page, frame).identify(element) : undefined
  }

  /** The same control of the same record. */
  findTwin(root: Element): HTMLElement | undefined {
    return this.#identity && new Directory(this.#page, root).find(this.#identity)
  }

  /** It may be called again, for a control that a script has made meanwhile. */
  restore(): void {
    if (this.#wasHere) this.#giveBack()
    else rescueFocus(this.#frame)
  }

  /** For right after the swap. Whether a control that has kept the focus is still visible takes a layout, which comes last. */
  restoreIfLost(): void {
    if (this.#identity && focusedElement() === this.element) queueMicrotask(() => this.restore())
    else this.restore()
  }

  #giveBack(): void {
    const frame = this.#frame
    const now = focusedElement()
    // A dialog that has just been opened again has chosen a control by itself.
    const isSettled = this.#hasFocus(now) && (now === this.element || this.#wasRestored)
    this.#wasRestored = true
    if (now !== frame && now !== document.body && (!isInside(now, frame) || isSettled)) return
    const heir =
      this.element.isConnected && this.#identity ? this.element : (this.findTwin(frame) ?? this.#findNamesake())
    heir?.focus(QUIETLY)
    if (heir && this.#hasFocus(heir)) {
      this.#placeCaret(heir)
      return
    }
    for (const wanted of contentLike(frame, '[autofocus]')) {
      wanted.focus()
      if (this.#hasFocus(wanted)) return
    }
    frame.focus(QUIETLY)
  }

  /** The one control with this id or name, though the user's own link or submit has led to another record. */
  #findNamesake(): HTMLElement | undefined {
    const nameOf = (element: Element): string => attribute(element, 'id') || attribute(element, 'name')
    const name = this.#wasInSource && this.#identity && nameOf(this.element)
    const found = name
      ? contentLike(this.#frame, CSS.escape(this.element.localName)).filter((each) => nameOf(each) === name)
      : []
    if (found.length === 1) return found[0]
  }

  #hasFocus(element: HTMLElement): boolean {
    return isInside(focusedElement(), element) && isVisible(focusedElement()) && !matches(element, ':disabled')
  }
}
