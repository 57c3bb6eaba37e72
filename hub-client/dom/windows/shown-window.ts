import { type ClientData, SLOT_ELEMENT } from '../../../hub-protocol/messages.js'
import type { PageState } from '../../../hub-protocol/page-state.js'
import type { MountedFrame } from '../../api/document-hub.js'
import { PAGE_MODEL } from '../../api/page-model.js'
import { STATE_CHANGE } from '../../model/listeners.js'
import type { Page } from '../../model/page.js'
import { nextTurn } from '../../support/defer.js'
import { hubError, ignore } from '../../support/errors.js'
import type { HubError } from '../../support/types.js'
import { Head } from '../scripts/head.js'
import { hasShadowRoots, type Parsed, parse } from '../support/parse.js'
import { isPortalPage, subjectOf } from '../support/urls.js'
import { Update } from '../update/update.js'
import { WindowWork } from '../work/window-work.js'
import type { Arrival, MarkupSource } from './delivery.js'
import { emit, errorsOf, findFrame, hasArrived, isIntact } from './frames.js'
import { ModuleClient } from './module-client.js'
import { closePopUp, showPopUp } from './pop-up.js'
import { Status } from './status.js'

/** What a window needs of its page. */
export interface Surroundings {
  isComposing: boolean
  /** Asks for a window's markup, even if it has a client. */
  refresh(id: string): Promise<void>
  reload(): void
  onMarkup(): void
}

/** One window in the document: what it shows, and what it waits for. */
export class ShownWindow {
  readonly id: string
  readonly status: Status
  readonly work: WindowWork
  /** The state that its markup was rendered for. */
  state: PageState
  /** What its markup wants as the page's title. */
  title: string | undefined
  /** Set while it waits for markup that was asked for by name. */
  isAsked = false
  /** Set if the page's response broke off before its markup. */
  isCutOff = false
  /** The link or form of its own that the next markup answers. */
  source: Element | undefined
  /** Resolves when the markup that it waits for is in the document, or has failed to come. */
  shown: Promise<unknown> = Promise.resolve()
  /** Resolves when the scripts of its latest markup have run. */
  settled: Promise<unknown> = Promise.resolve()
  /** Ends when its markup is replaced. */
  lifetime: AbortController = new AbortController()
  /** The run of its portlet's `client` on the present markup. */
  client: ModuleClient | undefined
  readonly #page: Page
  readonly #surroundings: Surroundings
  #delivery: MarkupSource | undefined

  constructor(page: Page, id: string, surroundings: Surroundings) {
    this.id = id
    this.state = page.state
    this.status = new Status(() => this.frame, page.description.texts)
    this.work = new WindowWork(page)
    this.#page = page
    this.#surroundings = surroundings
  }

  /** Its frame, or the place that is kept for a slow one. */
  get frame(): MountedFrame | undefined {
    return findFrame(this.#page, this.id) ?? findFrame(this.#page, this.id, SLOT_ELEMENT)
  }

  /** True if it is in the document, and no state listener has taken its links, forms and updates over. */
  get isManaged(): boolean {
    return (!!this.client || !this.#page.listeners.has(this.id, STATE_CHANGE)) && !!this.frame
  }

  /** True if its client is running, and new data is all that it needs for the page's state. */
  get takesData(): boolean {
    return !!this.client?.isRunning && !this.isAsked && this.client.mode === this.#page.read(this.id).portletMode
  }

  /** True if only a page load can show it right. A window whose markup was cut off has just been loaded. */
  get needsPageLoad(): boolean {
    const { frame } = this
    if (!frame || !this.#mayReload || document.readyState === 'loading') return false
    return frame.dataset.portletUpdate === 'reload' || !isIntact(frame)
  }

  get isWaiting(): boolean {
    return !!this.#delivery
  }

  get #mayReload(): boolean {
    return (
      isPortalPage(this.#page) &&
      !this.isAsked &&
      !this.frame?.[PAGE_MODEL] &&
      this.frame?.dataset.portletSlot === undefined
    )
  }

  subjectIn(state: PageState): string {
    return subjectOf(this.#page, this.id, state)
  }

  /** Comes when markup is in the document and its scripts have run. */
  startClient(): void {
    const { frame } = this
    if (this.client || !frame?.dataset.portletClient || !hasArrived(frame)) return
    this.client = new ModuleClient(frame, this.lifetime.signal)
    this.client.start(this.#page, () =>
      this.status.fail(hubError('portlet', `The client of window "${this.id}" failed`)),
    )
  }

  /** Drops whatever it waited for. It rejects if this markup fails to come, which the window shows. */
  waitFor(delivery?: MarkupSource): Promise<void> {
    this.#delivery?.release(this.id)
    this.#delivery = delivery
    const done = delivery ? this.#receive(delivery) : Promise.resolve()
    this.shown = done.catch(ignore)
    return done
  }

  /** Lets go of its markup's listeners and of what that wanted in the head. Its drafts wait for its return. */
  leave(frame: HTMLElement): void {
    this.waitFor()
    if (hasArrived(frame)) emit(frame, 'before-update', { fresh: frame.cloneNode() })
    this.work.leave(this.subjectIn(this.state), this.work.collect(frame))
    this.#endMarkup()
    this.work.shelveRefusal(this.subjectIn(this.state))
    Head.ofDocument().forget(this)
    closePopUp(frame)
  }

  async #receive(delivery: MarkupSource): Promise<void> {
    const end = this.status.begin()
    try {
      const arrival = await delivery.take(this.id)
      if (document.readyState === 'loading' && !this.isCutOff) await this.#page.ready(this.id).then(nextTurn)
      if (this.#delivery !== delivery) return
      // A slow window may have brought a client.
      if (arrival?.isData) await this.#showData(arrival)
      else if (arrival && (this.isAsked || this.isManaged)) await this.#show(arrival)
    } catch (error) {
      if (this.#delivery !== delivery) return
      this.frame?.querySelector('.portlet-loading')?.remove()
      this.status.fail(error as HubError, this.source)
      throw error
    } finally {
      end()
      if (this.#delivery === delivery) this.#rest()
    }
  }

  #endMarkup(): void {
    this.client = undefined
    this.lifetime.abort()
    this.lifetime = new AbortController()
  }

  /** Only markup can show the errors of the window's own form, or take them away again. */
  #showData({ markup, head, state }: Arrival): Promise<void> | undefined {
    const { frame } = this
    const isAboutErrors = this.source instanceof HTMLFormElement && (this.work.refusal || (frame && errorsOf(frame)))
    if (!this.takesData || isAboutErrors) return this.#surroundings.refresh(this.id).catch(ignore)
    const { data, failed }: ClientData = JSON.parse(markup)
    if (failed) throw hubError('portlet', `The portlet in window "${this.id}" failed`)
    this.state = state
    this.title = head.title
    this.#surroundings.onMarkup()
    if (this.client?.hasData) this.client.setData(data)
  }

  #rest(): void {
    this.#delivery = this.source = undefined
    this.isAsked = false
  }

  #show(arrival: Arrival): Promise<void> | undefined {
    const { frame, work } = this
    const parsed = parse(arrival.markup, arrival.reply.nonce)
    const [fresh, ...spilled] = parsed.holder.childNodes as unknown as [HTMLElement, ...Node[]]
    if (!frame) return
    const isRefusal = !!this.source && !!arrival.reply.refused
    if (!isRefusal && errorsOf(fresh) && work.refusal?.isAbout(this.#page, fresh) === false) {
      work.refusal = undefined
      return this.#surroundings.refresh(this.id).catch(ignore)
    }
    const canShow =
      parsed.isBalanced && !spilled.length && !this.needsPageLoad && !Head.ofDocument().conflictsWith(arrival.head)
    const mayReload = this.#mayReload && !isRefusal
    const reload = (): boolean => {
      if (mayReload) this.#surroundings.reload()
      return mayReload
    }
    if (!canShow && reload()) return
    fresh.append(...spilled)
    this.#update(frame, fresh, arrival, parsed, reload)
  }

  #update(frame: MountedFrame, fresh: HTMLElement, arrival: Arrival, { nonce }: Parsed, reload: () => boolean): void {
    const { work } = this
    const page = this.#page
    const [before, after] = [this.subjectIn(this.state), this.subjectIn(arrival.state)]
    const hadClient = !!this.client
    const update = new Update(page, frame, work, this.source)
    emit(frame, 'before-update', { fresh })
    update.collectAgain()
    this.#endMarkup()
    // The window's own link shows a record as a page load would. Back brings its drafts.
    const earlier = this.source && before !== after ? [] : work.takeLeft(after)
    const libraries = Head.ofDocument().change(this, arrival.head, arrival.reply)
    this.status.prepare(fresh)
    const mayMorph = hasArrived(frame) && !hadClient && !hasShadowRoots(arrival.markup)
    update.swap(fresh, earlier, { isComposing: this.#surroundings.isComposing, mayMorph })
    // The drafts of a row that the form's own button has removed must not turn up in another.
    const drafts = this.source && work.refusal?.editsRows ? [] : update.drafts
    work.leave(before, before === after ? [...earlier, ...drafts] : drafts)
    showPopUp(frame)
    this.state = arrival.state
    this.title = arrival.head.title
    this.#surroundings.onMarkup()

    const { signal } = this.lifetime
    const mounted = frame[PAGE_MODEL] ?? { isRunning: false }
    mounted.isRunning = true
    this.settled = update
      .finish({ libraries, occasion: arrival.reply, nonce, signal, reload, timeout: page.operations.timeout })
      .then(() => {
        if (signal.aborted) return
        mounted.isRunning = false
        this.startClient()
        emit(frame, 'updated')
      })
  }
}
