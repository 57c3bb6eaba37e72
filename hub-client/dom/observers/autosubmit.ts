import type { PageState } from '../../../hub-protocol/page-state.js'
import { attribute, closest, matches } from '../support/elements.js'
import type { ShownWindow } from '../windows/shown-window.js'
import { UNSAVED } from '../work/baselines.js'
import { type Draft, markSubmitted, toDrafts } from '../work/drafts.js'
import { type Field, formOf, isField } from '../work/fields.js'
import { Directory } from '../work/identity.js'
import { DraftInput } from '../work/window-work.js'
import type { Scene } from './claim.js'

const AUTOSUBMIT = 'data-portlet-autosubmit'
const DEFAULT_MS = 300
const CHOICE = 'select,[type=checkbox],[type=radio],[type=file]'

/** One submit that the user's typing has caused. */
export class Keystrokes {
  /** True if it goes on from the one before, and so takes its place in the history. */
  readonly continues: boolean
  /** The page state that it has led to. */
  state: PageState | undefined
  readonly name: string
  readonly #scene: Scene
  readonly #window: ShownWindow
  readonly #drafts: Draft[]

  constructor(scene: Scene, window: ShownWindow, field: Field, before: Keystrokes | undefined) {
    const isText = !matches(field, CHOICE)
    this.name = `${window.id} ${field.name}`
    this.continues = isText && before?.name === this.name && before.state === scene.page.state
    this.#scene = scene
    this.#window = window
    this.#drafts = isText ? toDrafts(scene.page, window.frame as HTMLElement, [field]) : []
  }

  /** Comes when the submit has gone through. The field keeps its text in the answer, even if the server has trimmed it. */
  async keepText(): Promise<void> {
    const { page } = this.#scene
    const window = this.#window
    const { frame } = window
    this.state = page.state
    if (!frame) return
    markSubmitted(
      page,
      frame,
      this.#drafts.map((draft) => ({ ...draft, value: UNSAVED })),
    )
    await window.shown
    await window.settled
    if (page.state === this.state && !window.isWaiting) markSubmitted(page, frame, this.#drafts)
  }
}

/** Submits a form a while after the last input to it. */
export class Autosubmit {
  /** Set while the submit event of such a form is being handled. */
  current: Keystrokes | undefined
  readonly #scene: Scene
  #last: Keystrokes | undefined
  /** By window and form. The form's element may be replaced during the wait. */
  readonly #timers = new Map<string, ReturnType<typeof setTimeout>>()

  constructor(scene: Scene) {
    const { signal } = scene
    this.#scene = scene
    // Widgets and test tools may send only `change`, and the browser sends that for a text again when it is left.
    addEventListener('input', (event) => this.#onInput(event), { capture: true, signal })
    addEventListener(
      'change',
      (event) => (!event.isTrusted || matches(event.target as Element, CHOICE)) && this.#onInput(event),
      { capture: true, signal },
    )
    addEventListener('compositionend', (event) => this.#onInput(event), { capture: true, signal })
    addEventListener('submit', ({ target }) => clearTimeout(this.#timers.get(this.#keyOf(target as Element))), {
      capture: true,
      signal,
    })
  }

  #keyOf(form: Element): string {
    const frame = this.#scene.windows.around(form)?.frame
    return `${frame?.id} ${[...(frame?.querySelectorAll('form') ?? [])].indexOf(form as HTMLFormElement)}`
  }

  #onInput(event: Event): void {
    const { page, windows, signal } = this.#scene
    const field = event.target as Element
    const form = field instanceof Element && isField(field) && formOf(field)
    const holder = form && (closest(field, `[${AUTOSUBMIT}]`) ?? closest(form, `[${AUTOSUBMIT}]`))
    const window = holder && windows.around(field)
    if (!window || event instanceof DraftInput) return
    const key = this.#keyOf(form)
    clearTimeout(this.#timers.get(key))
    if ((event as InputEvent).isComposing) return
    const identity = new Directory(page, window.frame as HTMLElement).identify(field)
    const submit = (): void => {
      const heir = field.isConnected
        ? field
        : window.frame && identity && new Directory(page, window.frame).find(identity)
      if (heir && !signal.aborted) this.#submit(window, heir as Field)
    }
    const ms = Number.parseFloat(attribute(holder, AUTOSUBMIT))
    this.#timers.set(key, setTimeout(submit, ms >= 0 ? ms : DEFAULT_MS))
  }

  /** A form that is half filled in waits, with no complaint from the browser. */
  #submit(window: ShownWindow, field: Field): void {
    const form = formOf(field)
    if (!form || matches(form, ':invalid:not([novalidate])')) return
    this.#last = this.current = new Keystrokes(this.#scene, window, field, this.#last)
    HTMLFormElement.prototype.requestSubmit.call(form)
    this.current = undefined
  }
}
