import { changedWindows, type PageState, readWindow } from '../../../hub-protocol/page-state.js'
import type { Outcome } from '../../model/operations.js'
import type { HubError } from '../../support/types.js'
import { isPortalPage } from '../support/urls.js'
import { emit } from '../windows/frames.js'
import { goToFragment, isInView, LinkResult } from '../windows/reveal.js'
import type { ShownWindow } from '../windows/shown-window.js'
import type { Scene } from './claim.js'

export interface Destination {
  /** The link, or the GET form. */
  source: Element
  url: URL
  /** Adds no history entry. */
  replace: boolean
  /** Set while the user is typing, when the page must stay where it is. */
  isTyping?: boolean
  /** Makes the link's own change to the state that the page has at its turn. */
  change(state: PageState): PageState
  /** Comes when the state has changed, and before any markup does. */
  onCommit?(): void
}

/** Takes a window where its link or its GET form leads, and shows the user the result. */
export async function navigate({ page, windows }: Scene, window: ShownWindow, destination: Destination): Promise<void> {
  const { source, url, replace, isTyping } = destination
  if (!emit(window.frame, 'before-request', { source, url: url.href })) return
  // A link that a script has clicked out of sight leaves the page where it is.
  const wasInView = isInView(source) && !isTyping
  let affected = new Set<string>()
  let result: LinkResult | undefined
  const work = (): Outcome => {
    const { windowState } = page.read(window.id)
    const state = destination.change(page.state)
    const commit = page.change(state, { caller: window.id, replace, hash: isPortalPage(page) ? '' : undefined })
    affected = changedWindows(page.windows, page.state, state)
    return () => {
      result = new LinkResult([window, ...windows.all.filter((other) => other !== window && affected.has(other.id))])
      window.source = source
      // A refused form outlasts only a change of the window's size.
      if (readWindow(state, page.windowOf(window.id)).windowState === windowState)
        window.work.shelveRefusal(window.subjectIn(window.state))
      commit()
      destination.onCommit?.()
    }
  }
  const end = window.status.begin()
  try {
    await page.operations.run(window.id, work, true).finally(end)
  } catch (error) {
    return window.status.fail(error as HubError, source)
  }
  const { state } = page
  if (!url.hash) return result?.reveal(() => page.state === state && wasInView)
  await Promise.all(windows.all.map((each) => (each === window || affected.has(each.id)) && each.shown))
  if (page.state === state) goToFragment(page, url.hash, !affected.size)
}
