import { describeFailure, type FailureTexts } from '../../../hub-protocol/failure-texts.js'
import type { FlashMessage } from '../../../hub-protocol/messages.js'
import type { HubError } from '../../support/types.js'
import { all, closest } from '../support/elements.js'
import { emit } from './frames.js'

const MODAL = 'dialog:modal,[aria-modal=true]'
/** A screen reader misses a text that comes with its live region. */
const ANNOUNCE_MS = 100

const openModal = (): HTMLElement | undefined => all(document, MODAL).findLast((modal) => modal.getClientRects().length)

let announcer: { element: HTMLElement; text: ShadowRoot } | undefined

/** Tells a screen reader. The text is in a closed shadow root, so that the page doesn't have it twice. */
export function announce(message: string): void {
  if (!announcer) {
    const element = Object.assign(document.createElement('div'), { role: 'status' })
    element.style.cssText = 'position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)'
    announcer = { element, text: element.attachShadow({ mode: 'closed' }) }
  }
  const { element, text } = announcer
  const parent = openModal() ?? document.body
  if (element.parentNode !== parent) parent.append(element)
  text.replaceChildren()
  setTimeout(() => text.replaceChildren(message), ANNOUNCE_MS)
}

const MESSAGES = ':scope > .portlet-messages'

/** One of the level `error` is an alert, which speaks for itself if it comes after the page. */
export function announceMessages(root: ParentNode, selector = '.portlet-message'): void {
  const texts = all(root, selector).map(({ textContent }) => textContent)
  if (texts.length) announce(texts.join(' '))
}

function toElement({ text, level }: FlashMessage): HTMLElement {
  const role = level === 'error' ? 'alert' : 'status'
  const element = Object.assign(document.createElement('p'), { className: 'portlet-message', textContent: text })
  element.setAttribute('role', role)
  element.dataset.level = level
  return element
}

/** Shows that a window is busy, how far its upload is, its messages, and why its request has failed. */
export class Status {
  readonly #findFrame: () => HTMLElement | undefined
  readonly #texts: FailureTexts | undefined
  #pending = 0
  /** Stands in for the window's own alert while a modal dialog covers that. */
  #modalAlert: HTMLElement | undefined

  constructor(findFrame: () => HTMLElement | undefined, texts: FailureTexts | undefined) {
    this.#findFrame = findFrame
    this.#texts = texts
  }

  /** Returns the function that ends this reason to be busy. */
  begin(): () => void {
    this.#pending++
    this.showBusy()
    return () => {
      this.#pending--
      this.showBusy()
    }
  }

  showBusy(frame: HTMLElement | undefined = this.#findFrame()): void {
    if (this.#pending) frame?.setAttribute('aria-busy', 'true')
    else frame?.removeAttribute('aria-busy')
  }

  /** From 0 to 1. */
  showProgress(value: number): void {
    const bar = this.#findFrame()?.querySelector<HTMLProgressElement>('.portlet-progress')
    if (bar) Object.assign(bar, { value, hidden: value >= 1 })
  }

  /** They take the place of the earlier ones, and stay until the next call. */
  showMessages(messages: FlashMessage[] = []): void {
    this.#findFrame()?.querySelector(MESSAGES)?.remove()
    if (!messages.length) return
    const holder = Object.assign(document.createElement('div'), { className: 'portlet-messages' })
    holder.append(...messages.map(toElement))
    this.#ownAlert()?.after(holder)
    announceMessages(holder, '[role=status]')
  }

  /** Gives fresh markup the busy state, and a place for the messages that are shown. */
  prepare(fresh: HTMLElement): void {
    const holder = this.#findFrame()?.querySelector(MESSAGES)
    if (holder) fresh.querySelector(':scope > .portlet-alert')?.after(holder.cloneNode())
    this.showBusy(fresh)
  }

  clear(): void {
    this.#modalAlert?.remove()
    this.#ownAlert()?.replaceChildren()
  }

  /** `source` is the form or link that the user is looking at, if this is their own request. */
  fail(error: HubError, source?: Element): void {
    // Back and Forward are the user's own doing.
    if (error.code === 'aborted') return
    console.warn(error)
    if (source) this.showMessages()
    this.clear()
    const alert = (source && this.#alertInModal(source)) ?? this.#ownAlert()
    alert?.append(describeFailure(error, this.#texts))
    if (source) alert?.scrollIntoView({ block: 'nearest' })
    emit(this.#findFrame(), 'failed', { error })
  }

  #ownAlert(): HTMLElement | null | undefined {
    return this.#findFrame()?.querySelector<HTMLElement>(':scope > .portlet-alert')
  }

  #alertInModal(source: Element): HTMLElement | undefined {
    const modal = openModal()
    if (!modal || modal.contains(this.#findFrame() ?? null)) return
    const alert = Object.assign(document.createElement('p'), { className: 'portlet-alert', role: 'alert' })
    if (closest(source, MODAL) === modal) Element.prototype.before.call(source, alert)
    else modal.prepend(alert)
    this.#modalAlert = alert
    return alert
  }
}
