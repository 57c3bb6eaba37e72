import type { WindowUpdate } from '../../hub-protocol/messages.js'
import { changedWindows } from '../../hub-protocol/page-state.js'
import type { DocumentView } from '../dom/view.js'
import type { ShownWindow } from '../dom/windows/shown-window.js'
import type { Windows } from '../dom/windows/windows.js'
import type { Page } from '../model/page.js'
import { ignore } from '../support/errors.js'
import type { ReceivedReply } from '../transport/call.js'
import { askQuietly } from '../transport/live-stream.js'
import { Watchdog } from '../transport/watchdog.js'
import type { LiveWindow } from './live-window.js'
import { Manners } from './manners.js'

/** Fetches windows in the background, and shows them if that disturbs nobody. A failure shows nowhere, and is tried again. */
export class Refresher {
  readonly #page: Page
  readonly #manners: Manners
  /** The windows whose new markup had no place for their input, each with that input. */
  readonly #held = new Map<string, string>()
  /** Set once only a page load can bring the page up to date, as after a logout or a deployment. */
  #needsLoad = false

  constructor(page: Page, signal: AbortSignal) {
    this.#page = page
    this.#manners = new Manners(signal)
  }

  get #windows(): Windows | undefined {
    return (this.#page.view as DocumentView | undefined)?.windows
  }

  /** True if each change of the window's state brings a reply. */
  followsState(id: string): boolean {
    const shown = this.#shownOf(id)
    return !!shown && (!shown.takesData || !!shown.client?.hasData)
  }

  /** False while a refresh of this window would be for nothing, or would have to be thrown away. */
  isReady({ id }: LiveWindow): boolean {
    if (this.#needsLoad) return this.#reloadIfSafe()
    const shown = this.#shownOf(id)
    if (!shown) return this.#page.isInitialized(id) && !this.#page.operations.$busy.get()
    return !this.#manners.isInUse(shown) && (!this.#held.has(id) || this.#held.get(id) !== this.#manners.sumUp(shown))
  }

  /** `take` gets each window that has been brought up to date. */
  async refresh(
    windows: LiveWindow[],
    seen: string | undefined,
    take: (window: LiveWindow, update: WindowUpdate) => void,
  ): Promise<void> {
    const page = this.#page
    const { state, description } = page
    const revisions = windows.map(({ revision }) => revision)
    const reply = await this.#fetch(windows, seen)
    if (page.description !== description) return
    // An app is never loaded anew. It learns of an expired login from its user's next request.
    this.#needsLoad = !!description.stamp && (!!reply.redirect || reply.error?.code === 'login')
    if (this.#needsLoad) return this.#warnIfHeldUp(windows)
    // The page has been edited. Its windows are asked for again once they are in their places.
    if (reply.layout) return page.replyListeners.forEach((listener) => void listener({ ...reply, windows: [] }))
    if (reply.error || reply.redirect) throw reply.error
    const changed = changedWindows(page.windows, state, page.state)
    for (const [index, window] of windows.entries()) {
      const update = reply.windows?.find(({ id }) => id === window.id)
      const isCurrent = window.revision === revisions[index] && !changed.has(window.id)
      if (!update) take(window, { id: window.id })
      else if (isCurrent && this.isReady(window) && this.#show(window, update, reply)) take(window, update)
    }
  }

  #shownOf(id: string): ShownWindow | undefined {
    const window = this.#windows?.get(id)
    if (window?.isManaged) return window
  }

  #fetch(windows: LiveWindow[], seen: string | undefined): Promise<ReceivedReply> {
    const page = this.#page
    const ids = windows.map(({ id }) => id)
    const { running = [], refused = [] } = this.#windows?.wishesFor({ state: page.state }) ?? {}
    const show = ids.filter((id) => this.#shownOf(id))
    const wishes = { show, running, refused: refused.filter(([id]) => show.includes(id)) }
    const markup = askQuietly(
      wishes,
      ids.filter((id) => !show.includes(id)),
      seen,
    )
    const watchdog = new Watchdog(page.operations.timeout)
    return page.transport.refresh({ state: page.state, markup, watchdog }).finally(() => watchdog.stop())
  }

  /** False if the window stays as it was. */
  #show({ id, wanted, needsTopics }: LiveWindow, update: WindowUpdate, reply: ReceivedReply): boolean {
    const page = this.#page
    const { markup, isData, head = { items: [] } } = update
    const shown = this.#shownOf(id)
    if (!shown) {
      page.renderData.set(id, update.renderData)
      if (wanted || !needsTopics) page.tell(new Set([id]))
      return true
    }
    if (!markup || (isData && !shown.takesData)) return false
    // What the window shows is better than an error, and another try may well succeed.
    if (update.failed) throw new Error(`The portlet in window "${id}" failed`)
    this.#held.delete(id)
    if (!isData && this.#manners.wouldLoseInput(page, shown, markup)) {
      this.#held.set(id, this.#manners.sumUp(shown))
      return false
    }
    // Markup that was asked for by name never loads the page.
    shown.isAsked = !isData
    const arrival = { markup, isData, head, reply, state: page.state }
    shown.waitFor({ take: async () => arrival, release: ignore }).catch(ignore)
    return true
  }

  #warnIfHeldUp(windows: LiveWindow[]): void {
    const text = this.#page.description.live?.staleText ?? ''
    if (this.#manners.hasUnsavedInput(this.#windows))
      for (const { id } of windows) this.#shownOf(id)?.status.showMessages([{ text, level: 'warning' }])
  }

  #reloadIfSafe(): false {
    if (this.#page.operations.$busy.get() || this.#manners.hasUnsavedInput(this.#windows)) return false
    this.#needsLoad = false
    location.reload()
    return false
  }
}
