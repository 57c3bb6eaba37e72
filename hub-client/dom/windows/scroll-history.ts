import { encodeState } from '../../../hub-protocol/page-url.js'
import type { Page } from '../../model/page.js'

/** The browser restores the scroll position on Back before the windows have their markup, so it is done again after. */
export class ScrollHistory {
  readonly #page: Page
  readonly #positions = new Map<string, ScrollToOptions>()
  #present: string

  constructor(page: Page) {
    this.#page = page
    this.#present = encodeState(page.state)
  }

  /** For each change of the page state, with the wait for each window that will show it. */
  move(shown: Promise<unknown>[], isTraversal: boolean): void {
    const state = encodeState(this.#page.state)
    // Reading the position costs a layout, and a change without markup needs no help.
    if (shown.length) this.#positions.set(this.#present, { left: scrollX, top: scrollY, behavior: 'instant' })
    else this.#positions.delete(this.#present)
    this.#present = state
    const position = isTraversal && this.#positions.get(state)
    // After each, so that a slow window holds up nothing.
    if (position) for (const each of shown) each.then(() => this.#present === state && scrollTo(position))
  }
}
