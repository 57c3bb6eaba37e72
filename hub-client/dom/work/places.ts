import { attribute, contentLike, contentOf, matches } from '../support/elements.js'

const kindOf = (element: Element): string =>
  `${element.localName} ${attribute(element, 'id') || attribute(element, 'name') || element.classList[0]}`

/** Gives the function that finds this element in later markup: by its id, or else by its class and order. */
function toFinder(element: Element, content: Element[]): (root: Element) => HTMLElement | undefined {
  const kind = kindOf(element)
  const isLike = (other: Element): boolean => kindOf(other) === kind
  const index = content.filter(isLike).indexOf(element)
  return (root) => contentOf(root).filter(isLike)[index]
}

/** Notes how far the window's lists are scrolled. Returns the function that scrolls them there again. */
export function noteScrolling(frame: Element): () => void {
  const content = contentOf(frame)
  const scrolled = content
    .filter((element) => element.scrollTop || element.scrollLeft)
    .map((element) => ({ element, find: toFinder(element, content), top: element.scrollTop, left: element.scrollLeft }))
  return () => {
    for (const { element, find, top, left } of scrolled) {
      ;(element.isConnected ? element : find(frame))?.scrollTo({ top, left, behavior: 'instant' })
    }
  }
}

const isOpenPopover = (element: HTMLElement): boolean => !!element.popover && matches(element, ':popover-open')

/** A dialog or a popover that was open before an update. A load would close it, but the user's work keeps it open. */
export class Overlay {
  readonly element: HTMLDialogElement
  readonly findTwin: (root: Element) => HTMLElement | undefined
  readonly #isModal: boolean
  readonly #isPopover: boolean

  static allOf(frame: Element): Overlay[] {
    const overlays = contentLike<HTMLDialogElement>(frame, 'dialog,[popover]')
    return overlays
      .filter((each) => each.open || isOpenPopover(each))
      .map((each) => new Overlay(each, contentOf(frame)))
  }

  constructor(element: HTMLDialogElement, content: Element[]) {
    this.element = element
    this.findTwin = toFinder(element, content)
    this.#isPopover = isOpenPopover(element)
    this.#isModal = matches(element, ':modal')
  }

  /** A modal dialog that only lost its attribute would leave the page inert. */
  close(): void {
    if (this.#isPopover) this.element.hidePopover()
    else this.element.close()
  }

  reopen(frame: Element): void {
    const twin = this.findTwin(frame) as HTMLDialogElement | undefined
    if (!twin || isOpenPopover(twin) || matches(twin, ':modal')) return
    if (twin.popover) twin.showPopover()
    else if (this.#isModal && twin.localName === 'dialog') {
      twin.open = false
      twin.showModal()
    }
  }
}
