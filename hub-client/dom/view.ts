import type { Origin } from '../model/listeners.js'
import type { Change, Page, View } from '../model/page.js'
import type { HubError } from '../support/types.js'
import type { Call } from '../transport/call.js'
import { askForMarkup } from '../transport/markup.js'
import { uploading } from '../transport/upload.js'
import { LinkKeeper } from './link-keeper.js'
import { observeConfirms } from './observers/confirm-observer.js'
import { FormObserver } from './observers/form-observer.js'
import { observeLinks } from './observers/link-observer.js'
import { observePopUps } from './observers/pop-up-observer.js'
import { observeWork } from './observers/work-observer.js'
import { Head } from './scripts/head.js'
import { callingScript, installHooks } from './scripts/hooks.js'
import { type Registered, ScriptOrigin } from './scripts/origin.js'
import { closest, FRAME, KEPT } from './support/elements.js'
import { isPortalPage } from './support/urls.js'
import { awaitSlowWindows, settleLoadedWindows } from './windows/first-load.js'
import { ScrollHistory } from './windows/scroll-history.js'
import { Windows } from './windows/windows.js'
import { type Stash, writeStash } from './work/stash.js'

/** Connects a page's model to the document: its links and forms in, its windows' markup out. */
export class DocumentView implements View {
  readonly windows: Windows
  readonly #page: Page
  readonly #lifetime = new AbortController()
  readonly #registered: Registered[] = []
  readonly #links: LinkKeeper
  readonly #scrolling: ScrollHistory

  constructor(page: Page) {
    const { signal } = this.#lifetime
    const windows = new Windows(page, () => this.#links.updateSoon())
    this.#page = page
    this.windows = windows
    this.#links = new LinkKeeper(page, windows, signal)
    this.#scrolling = new ScrollHistory(page)
    // Before any of the page's own head scripts.
    Head.ofDocument()
    installHooks()
    const scene = { page, windows, signal }
    observeWork(scene)
    observeLinks(scene)
    observeConfirms(scene)
    observePopUps(scene)
    new FormObserver(scene).start()
    const firstState = page.state
    awaitSlowWindows(page, windows, () => page.state !== firstState && this.#links.updateSoon(), signal)
    settleLoadedWindows(page, windows, signal)
  }

  prepare(call: Call): Call {
    const window = this.windows.get(call.window?.id ?? '')
    return {
      ...call,
      markup: askForMarkup(this.windows.wishesFor(call)),
      send: uploading((part) => window?.status.showProgress(part)),
    }
  }

  update(ids: Set<string>, change: Change): void {
    const shown = this.windows.update(ids, change).map((window) => window.shown)
    this.#links.updateSoon()
    if (isPortalPage(this.#page)) this.#scrolling.move(shown, !change.caller)
  }

  refresh(id: string): Promise<void> {
    return this.windows.refresh(id)
  }

  async showWhile(id: string, operation: Promise<void>): Promise<void> {
    const window = this.windows.get(id)
    window?.status.clear()
    const end = window?.status.begin()
    try {
      await operation.finally(end)
    } catch (error) {
      window?.status.fail(error as HubError)
      throw error
    }
    await window?.shown
  }

  move(): () => void {
    return this.windows.move()
  }

  /** For a window that an app has taken out of the document. */
  remove(id: string, frame: HTMLElement): void {
    this.windows.get(id)?.leave(frame)
  }

  originOf(id: string): Origin | undefined {
    const script = callingScript()
    // A script in the head or in a kept element runs once.
    if (script && closest(script, `${KEPT},${FRAME}`) !== closest(script, FRAME)) return
    const window = script ? this.windows.around(script) : this.windows.get(id)
    return window && new ScriptOrigin(window.lifetime.signal, !!script, this.#registered, id)
  }

  leaveFor(url: string): void {
    this.#links.destination = url
    if (!isPortalPage(this.#page)) return
    const stash: Stash = {}
    for (const window of this.windows.all) {
      const drafts = window.frame && window.work.collect(window.frame)
      if (drafts?.length) stash[window.id] = drafts
    }
    writeStash(this.#page, stash)
  }

  stop(): void {
    this.#page.view = undefined
    this.#lifetime.abort()
    this.windows.stop()
  }
}

/** Gives the page a view, unless it has one. */
export function attachView(page: Page): DocumentView {
  page.view ??= new DocumentView(page)
  return page.view as DocumentView
}
