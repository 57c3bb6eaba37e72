import type { FlashMessage, InvalidForm } from '../../../hub-protocol/messages.js'
import { changedWindows, MODE, type PageState, WINDOW_STATE } from '../../../hub-protocol/page-state.js'
import { encodeState } from '../../../hub-protocol/page-url.js'
import { withQuery } from '../../../hub-protocol/query.js'
import { loadPage } from '../../model/address.js'
import type { Change, Page } from '../../model/page.js'
import { ignore } from '../../support/errors.js'
import type { Call } from '../../transport/call.js'
import type { MarkupWishes } from '../../transport/markup.js'
import { Head } from '../scripts/head.js'
import { closest, FRAME, groupBy } from '../support/elements.js'
import { isPortalPage } from '../support/urls.js'
import { Delivery } from './delivery.js'
import { emptyAlert, hasArrived } from './frames.js'
import { showPopUp } from './pop-up.js'
import { ShownWindow, type Surroundings } from './shown-window.js'
import { showModeAndState } from './title-bar.js'

/** What a title bar shows of a window's state. */
function barOf(state: PageState, id: string): string | undefined {
  const own = state.get(id)
  return own && `${own[MODE]} ${own[WINDOW_STATE]}`
}

/** Keeps the windows' markup in step with the page state. */
export class Windows implements Surroundings {
  all: ShownWindow[] = []
  isComposing = false
  readonly #page: Page
  /** Also those of the pages that an app's hub has left, whose drafts wait for its return. */
  readonly #byId = new Map<string, ShownWindow>()
  /** By window: the subjects that the server has shown in it, and that no client has shown since. */
  readonly #served = new Map<ShownWindow, Set<string>>()
  readonly #onChange: () => void
  /** The title that the server gave last. A script's own stays until that changes. */
  #title: string
  #state: PageState

  /** `onChange` hears of new markup. */
  constructor(page: Page, onChange: () => void) {
    this.#page = page
    this.#state = page.state
    this.#onChange = onChange
    this.relist()
    for (const [id, head] of page.description.heads ?? []) {
      const window = this.get(id) as ShownWindow
      window.title = head.title
      Head.ofDocument().adopt(window, head)
    }
    this.#title = this.#chooseTitle()
  }

  get(id: string): ShownWindow | undefined {
    if (this.#page.windows.has(id)) return this.#byId.get(id)
  }

  /** The window of this hub that the node is in. */
  around(node: Node | null | undefined): ShownWindow | undefined {
    const frame = closest(node, FRAME)
    const window = this.get(frame?.dataset.portletWindow ?? '')
    if (window?.frame === frame) return window
  }

  wishesFor({ state, window }: Pick<Call, 'state' | 'window'>): MarkupWishes {
    return {
      show: [...changedWindows(this.#page.windows, this.#page.state, state)],
      skip: this.all.filter(({ isManaged }) => !isManaged).map(({ id }) => id),
      reads: this.all.flatMap(({ id, frame }) =>
        frame?.dataset.reads ? [[id, frame.dataset.reads] as [string, string]] : [],
      ),
      running: this.#runningOf(this.all),
      refused: this.#refusedOf(
        this.all.filter(
          (each) => each.work.refusal && each.isManaged && (each.id !== window?.id || each.work.refusal.outlastsSubmit),
        ),
      ),
    }
  }

  /** Gives the windows that now wait for markup. One that has a client costs next to nothing, since a page may have a thousand. */
  update(ids: Set<string>, { caller, reply }: Change): ShownWindow[] {
    const before = this.#state
    const delivery = reply && new Delivery(this.#page, reply)
    const waiting: ShownWindow[] = []
    const missing: ShownWindow[] = []
    this.#state = this.#page.state
    for (const id of ids) {
      const window = this.get(id) as ShownWindow
      if (caller !== id) window.source = undefined
      if (!caller) window.work.shelveRefusal(window.subjectIn(window.state))
      if (!caller) window.work.resumeRefusal(window.subjectIn(this.#state))
      if (window.isManaged || caller === id) window.status.showMessages()
      if (window.takesData && barOf(before, id) !== barOf(this.#state, id)) this.#follow(window)
      if (!this.#wantsMarkup(window, !caller)) {
        if (window.isWaiting) window.waitFor()
        if (window.takesData) window.state = this.#state
        else if (barOf(before, id) !== barOf(this.#state, id)) this.#follow(window)
        continue
      }
      waiting.push(window)
      if (!reply) window.status.clear()
      const update = reply?.windows?.find((each) => each.id === id)
      if (update?.markup || update?.late) window.waitFor(delivery)
      else missing.push(window)
    }
    this.#showMessages(reply?.messages)
    if (missing.some(({ needsPageLoad }) => needsPageLoad)) this.reload()
    else if (missing.length) this.#fetch(missing).catch(ignore)
    return waiting
  }

  refresh(id: string): Promise<void> {
    const window = this.get(id) as ShownWindow
    return this.#ask([window])
  }

  /** Waits for the submits that are queued. */
  async reload(): Promise<void> {
    const page = this.#page
    await page.operations.whenIdle()
    const url = page.address ? location.href : withQuery(page.description.url, encodeState(page.state))
    page.view?.leaveFor(url)
    loadPage(url)
  }

  onMarkup(): void {
    this.#onChange()
    this.#showMessages(this.#page.messages)
    this.#page.messages = undefined
    if (!isPortalPage(this.#page)) return
    const title = this.#chooseTitle()
    if (title === this.#title) return
    this.#title = document.title = title
    document.querySelector('.portal-title')?.replaceChildren(title)
  }

  stop(): void {
    for (const window of this.all) {
      window.waitFor()
      if (window.client) window.lifetime.abort()
    }
  }

  /** Empties the frames at once, since their forms are about the page that is being left. */
  move(): () => void {
    for (const window of this.all) {
      const { frame } = window
      if (frame) window.leave(frame)
      frame?.replaceChildren(emptyAlert())
    }
    return () => {
      this.relist()
      this.#state = this.#page.state
      this.#served.clear()
      for (const window of this.all) window.state = this.#state
      const mounted = this.all.filter(({ frame }) => frame)
      if (mounted.length) this.#ask(mounted).catch(ignore)
    }
  }

  /** For when the page's windows have changed. */
  relist(): void {
    this.all = [...this.#page.windows.keys()].map((id) => {
      const window = this.#byId.get(id) ?? new ShownWindow(this.#page, id, this)
      this.#byId.set(id, window)
      return window
    })
  }

  /** A message whose window isn't in the document goes to the first that is. */
  #showMessages(messages: FlashMessage[] = []): void {
    const placeOf = ({ window = '' }: FlashMessage): string =>
      this.get(window)?.frame ? window : (this.all.find(({ frame }) => frame)?.id ?? '')
    for (const [id, own] of groupBy(messages, placeOf)) this.get(id)?.status.showMessages(own)
  }

  #runningOf(windows: ShownWindow[]): [string, string][] {
    return windows.flatMap(({ id, client, isAsked }): [string, string][] =>
      client?.isRunning && !isAsked ? [[id, client.mode]] : [],
    )
  }

  #chooseTitle(): string {
    return this.all.findLast(({ title }) => title)?.title ?? this.#page.description.title ?? ''
  }

  /** A client can't go Back to what the server showed before the client was there. */
  #wantsMarkup(window: ShownWindow, isTraversal: boolean): boolean {
    if (window.takesData && !window.client?.hasData && !window.source) return false
    const served = this.#served.get(window)
    if (window.isManaged) {
      this.#served.set(window, (served ?? new Set<string>()).add(window.subjectIn(window.state)))
      return true
    }
    if (served) {
      const subject = window.subjectIn(this.#state)
      if (!isTraversal) served.delete(subject)
      else if (served.has(subject) && subject !== window.subjectIn(window.state)) window.isAsked = true
    }
    return window.isAsked
  }

  async #follow(window: ShownWindow): Promise<void> {
    await this.#page.ready(window.id)
    const { frame } = window
    const state = this.#page.read(window.id)
    if (!frame) return
    showModeAndState(frame, state)
    showPopUp(frame)
    // It was minimized when it arrived, so the client has no markup yet.
    if (state.windowState !== 'minimized' && frame.querySelector('.portlet-body[hidden]'))
      this.refresh(window.id).catch(ignore)
  }

  #ask(windows: ShownWindow[]): Promise<void> {
    for (const window of windows) {
      window.isAsked = true
      if (!hasArrived(window.frame)) window.work.resumeRefusal(window.subjectIn(this.#page.state))
    }
    return this.#fetch(windows)
  }

  async #fetch(windows: ShownWindow[]): Promise<void> {
    const delivery = new Delivery(this.#page, {
      show: windows.map(({ id }) => id),
      running: this.#runningOf(windows),
      refused: this.#refusedOf(windows),
    })
    await Promise.all(windows.map((window) => window.waitFor(delivery)))
  }

  #refusedOf(windows: ShownWindow[]): [string, InvalidForm][] {
    return windows.flatMap(({ id, work }): [string, InvalidForm][] => (work.refusal ? [[id, work.refusal.form]] : []))
  }
}
