import type { PageState } from '../../../hub-protocol/page-state.js'
import { encodeState } from '../../../hub-protocol/page-url.js'
import type { Page } from '../../model/page.js'

/** The browser restores the scroll position on Back before the windows have their markup, so it is done again after. */
export class ScrollHistory {
  readonly #page: Page
  readonly #positions = new Map<string, ScrollToOptions>()
  #present: PageState

  constructor(page: Page) {
    this.#page = page
    this.#present = page.state
  }

  /** For each change of the page state, with the wait for each window that will show it. */
  move(shown: Promise<unknown>[], isTraversal: boolean): void {
    const before = this.#present
    const { state } = this.#page
    this.#present = state
    // A change without markup needs no help.
    if (!shown.length) return
    this.#positions.set(encodeState(before), { left: scrollX, top: scrollY, behavior: 'instant' })
    const position = isTraversal && this.#positions.get(encodeState(state))
    // After each, so that a slow window holds up nothing.
    if (position) for (const each of shown) each.then(() => this.#present === state && scrollTo(position))
  }
}
