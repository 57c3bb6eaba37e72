import type { Page } from '../../model/page.js'
import { nextTurn } from '../../support/defer.js'
import { type RunOptions, resourcesOf, runScripts } from '../scripts/run.js'
import { isInside } from '../support/elements.js'
import { isChanged } from '../work/baselines.js'
import type { Draft } from '../work/drafts.js'
import { Focus } from '../work/focus.js'
import { noteScrolling, Overlay } from '../work/places.js'
import type { WindowWork } from '../work/window-work.js'
import type { Pairs } from './reuse.js'
import { Swap } from './swap.js'

/** Brings fresh markup into a frame, and the user's work into that markup. It notes that work as it is made. */
export class Update {
  /** Those that find no field are for a later visit. */
  drafts: Draft[]
  readonly #frame: HTMLElement
  readonly #work: WindowWork
  readonly #focus: Focus
  readonly #scrollBack: () => void
  #due: Draft[] = []
  #resources: Element[] = []

  /** `source` is the window's own link or form, if the markup answers one. */
  constructor(page: Page, frame: HTMLElement, work: WindowWork, source: Element | undefined) {
    this.#frame = frame
    this.#work = work
    this.#focus = new Focus(page, frame, source)
    this.#scrollBack = noteScrolling(frame)
    this.drafts = work.collect(frame, source instanceof HTMLFormElement)
  }

  /** For after the page's own listeners, which may have had an editor write its text out. A widget that resets its field as it ends doesn't count. */
  collectAgain(): void {
    const later = this.#work
      .collect(this.#frame, true)
      .filter(({ field }) => field && field.localName !== 'select' && isChanged(field))
    this.drafts = [...this.drafts.filter(({ field }) => !later.some((draft) => draft.field === field)), ...later]
  }

  /** `earlier` are the drafts from the last visit to what the fresh markup shows. */
  swap(fresh: HTMLElement, earlier: Draft[], hints: { isComposing: boolean; mayMorph: boolean }): void {
    const frame = this.#frame
    const focus = this.#focus
    const sources = this.drafts.map(({ field }) => field)
    this.#resources = resourcesOf(fresh)
    this.#due = [...earlier, ...this.drafts]
    // Before the swap, so that a component finds the drafts when it starts.
    this.#work.start(fresh, this.#due)
    const reused: Pairs = new Map()
    for (const [index, { field, served }] of this.drafts.entries())
      if (field && served) reused.set(field, sources[index] as Element)
    const twin = focus.findTwin(fresh)
    if (twin) reused.set(twin, focus.element)
    const overlays = Overlay.allOf(frame).filter((overlay) => this.#keepOpen(overlay, fresh, reused))

    new Swap(frame, fresh, { reused, focused: focus.element, ...hints }).run()

    this.#work.start(frame, this.#due)
    for (const overlay of overlays) overlay.reopen(frame)
    focus.restoreIfLost()
    this.#scrollBack()
  }

  /** Resolves when the scripts have run, and what they have made has its drafts too. */
  async finish(options: RunOptions): Promise<void> {
    const { hash } = location
    await runScripts(this.#frame, this.#resources, options)
    // A library that watches the document starts in a microtask.
    await nextTurn()
    if (options.signal.aborted) return
    this.#work.settle(this.#frame, this.#due)
    // A fragment has its own idea of where the focus goes.
    if (location.hash === hash) this.#focus.restore()
  }

  #keepOpen(overlay: Overlay, fresh: HTMLElement, reused: Pairs): boolean {
    const twin = overlay.findTwin(fresh)
    const holdsWork = this.drafts.some(
      ({ field, served }) => served && twin && field?.localName !== 'details' && isInside(field, twin),
    )
    const stays = twin && (holdsWork || twin.hasAttribute('open') || (this.#work.refusal && twin.querySelector('form')))
    if (!stays) overlay.close()
    else {
      if (overlay.element.open) twin.setAttribute('open', '')
      reused.set(twin, overlay.element)
    }
    return !!stays
  }
}
