// Brings into view what a link or a form has led to.
import type { Page } from '../../model/page.js'
import { all, textsOf } from '../support/elements.js'
import { isPortalPage } from '../support/urls.js'
import { findFirstError } from '../work/refusal.js'
import type { ShownWindow } from './shown-window.js'
import { announce } from './status.js'

const LINE_PX = 20

export function isInView(element: Element): boolean {
  const { top, bottom } = element.getBoundingClientRect()
  return bottom > 0 && top < innerHeight
}

/** Goes to a fragment as a load does, with `:target` and the starting point for Tab. `isNew` makes it a history entry. */
export function goToFragment(page: Page, hash: string, isNew: boolean): void {
  if (isPortalPage(page) && page.address) {
    const { state } = history
    location[isNew ? 'assign' : 'replace'](new URL(hash, location.href))
    history.replaceState(state, '')
  } else {
    const name = new URLSearchParams(`=${hash.slice(1).replaceAll('+', '%2B')}`).get('')
    all(document, '[id],a[name]')
      .find((each) => [each.id, each.getAttribute('name')].includes(name))
      ?.scrollIntoView()
  }
}

export function revealSubmit({ frame, work }: ShownWindow, wasInView: boolean): void {
  if (!frame) return
  if (work.refusal) {
    const { message, element } = findFirstError(frame, work.refusal.form.errors)
    if (element && !isInView(element)) element.scrollIntoView({ block: 'center' })
    announce(message)
  } else if (wasInView && !isInView(frame)) frame.scrollIntoView()
}

/** Shows the window from its top if that reaches the text. */
function scrollToText(frame: Element, text: Text): void {
  const range = new Range()
  range.selectNode(text)
  const { top } = range.getBoundingClientRect()
  if (top >= 0 && top < innerHeight - LINE_PX) return
  const parent = text.parentElement as Element
  if (top - frame.getBoundingClientRect().top < innerHeight / 2) frame.scrollIntoView()
  else parent.scrollIntoView({ block: parent.clientHeight > innerHeight ? 'start' : 'center' })
}

/** The text of the windows that a link affects, from before their markup comes. The first that changes is the link's result. */
export class LinkResult {
  readonly #before: [ShownWindow, string[]][]

  /** The link's own window comes first. */
  constructor(windows: ShownWindow[]) {
    this.#before = windows.map((window) => [window, window.frame ? textsOf(window.frame).map(({ data }) => data) : []])
  }

  /** `mayScroll` is asked when the markup has come, since the page may have moved on by then. */
  async reveal(mayScroll: () => boolean): Promise<void> {
    for (const [window, before] of this.#before) {
      await window.shown
      const { frame } = window
      const change =
        frame &&
        textsOf(frame).find(
          ({ data, parentElement }, index) => data !== before[index] && parentElement?.getClientRects().length,
        )
      if (!change) continue
      // `autofocus` has chosen a place already.
      if (mayScroll() && !frame.querySelector('[autofocus]:focus')) scrollToText(frame, change)
      return announce(`${frame.ariaLabel ?? ''} ${change.data}`.slice(0, 200))
    }
    const own = this.#before[0]?.[0].frame
    if (own && mayScroll() && !isInView(own)) own.scrollIntoView()
  }
}
