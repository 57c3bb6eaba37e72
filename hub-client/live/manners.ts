// When a refresh that nobody has asked for would get in the user's way.
import { isInside } from '../dom/support/elements.js'
import { parse } from '../dom/support/parse.js'
import type { ShownWindow } from '../dom/windows/shown-window.js'
import type { Windows } from '../dom/windows/windows.js'
import type { Draft } from '../dom/work/drafts.js'
import { Directory } from '../dom/work/identity.js'
import type { Page } from '../model/page.js'

/** A press that never ends, as in a native menu, mustn't hold a window up for good. */
const LONGEST_PRESS_MS = 5000

/** An open `<details>` is no input. */
const inputOf = ({ frame, work }: ShownWindow): Draft[] =>
  frame ? work.collect(frame).filter(({ field }) => field?.localName !== 'details') : []

/** Not every browser knows every selector. */
function has(frame: Element, selector: string): boolean {
  try {
    return !!frame.querySelector(selector)
  } catch {
    return false
  }
}

function holdsSelection(frame: Element): boolean {
  const selection = getSelection()
  return !!selection && !selection.isCollapsed && isInside(selection.anchorNode, frame) && document.hasFocus()
}

export class Manners {
  /** The fields that the user has typed in, wherever they are. A framework's own show no other sign of that. */
  readonly #typedIn = new Set<HTMLInputElement>()
  #press: { target: Node; at: number } | undefined

  constructor(signal: AbortSignal) {
    const listen = (type: string, listener: (event: Event) => void): void =>
      globalThis.addEventListener?.(type, listener, { capture: true, signal })
    listen('input', (event) => {
      for (const field of this.#typedIn) if (!field.isConnected) this.#typedIn.delete(field)
      this.#typedIn.add(event.composedPath()[0] as HTMLInputElement)
    })
    listen('pointerdown', ({ target }) => {
      this.#press = { target: target as Node, at: Date.now() }
    })
    for (const type of ['pointerup', 'pointercancel']) {
      listen(type, () => {
        this.#press = undefined
      })
    }
  }

  /** True while new markup would cost the user a click, a menu or a selection, or would cross their own request. */
  isInUse({ frame, isWaiting, takesData }: ShownWindow): boolean {
    if (!frame || isWaiting || frame.ariaBusy) return true
    if (takesData) return false
    const isPressed =
      this.#press && Date.now() - this.#press.at < LONGEST_PRESS_MS && isInside(this.#press.target, frame)
    return (
      isPressed ||
      holdsSelection(frame) ||
      ['dialog:modal', ':popover-open', 'select:open', '[aria-modal=true]'].some((each) => has(frame, each))
    )
  }

  /** True if this markup has no place for something that the user has typed. */
  wouldLoseInput(page: Page, window: ShownWindow, markup: string): boolean {
    const drafts = inputOf(window)
    const fresh = drafts.length > 0 && new Directory(page, parse(markup).holder)
    return fresh && drafts.some(({ identity }) => !fresh.find(identity))
  }

  hasUnsavedInput(windows: Windows | undefined): boolean {
    const isUnsaved = (field: HTMLInputElement): boolean => {
      const window = windows?.around(field)
      const isKnown =
        window?.isManaged && !window.client && !field.closest('[data-portlet-keep]') && field.getRootNode() === document
      return field.isConnected && !isKnown && !!(field.value ?? field.textContent)
    }
    return (
      [...this.#typedIn].some(isUnsaved) ||
      !!windows?.all.some((window) => window.work.refusal || inputOf(window).length)
    )
  }

  holdsInput(window: ShownWindow): boolean {
    const isTyped = (field: HTMLInputElement): boolean =>
      !!window.client && isInside(field, window.frame as Element) && !!field.value
    return !!window.frame && (inputOf(window).length > 0 || [...this.#typedIn].some(isTyped))
  }

  /** Stands for the window's unsaved input. */
  sumUp(window: ShownWindow): string {
    return `${inputOf(window).map(({ identity }) => identity.kind)}`
  }
}
