import { BEAT_MS, FRAME_ELEMENT } from '../../../hub-protocol/messages.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import { whileParsing } from '../../api/document-hub.js'
import type { Page } from '../../model/page.js'
import { ignore } from '../../support/errors.js'
import { isPortalPage } from '../support/urls.js'
import { takeStash } from '../work/stash.js'
import { errorsOf, hasArrived, placeLateWindows } from './frames.js'
import { showPopUp } from './pop-up.js'
import { announceMessages } from './status.js'
import type { Windows } from './windows.js'

/** A browser may say nothing when a page's connection breaks. Then the server's signs of life stop. */
const MOST_MISSED_BEATS = 3

/** Puts slow windows in their places as they come, and asks for those that the response has broken off before. */
export async function awaitSlowWindows(
  page: Page,
  windows: Windows,
  onProgress: () => void,
  signal: AbortSignal,
): Promise<void> {
  const slow = new Set<string>()
  let missed = 0
  const fetchMissing = (): void => {
    for (const window of signal.aborted ? [] : windows.all) {
      if (!slow.has(window.id) || window.isCutOff || hasArrived(window.frame)) continue
      window.isCutOff = true
      windows.refresh(window.id).catch(ignore)
    }
  }
  const listening = setInterval(() => ++missed > MOST_MISSED_BEATS && fetchMissing(), BEAT_MS)
  await whileParsing(() => {
    missed = 0
    // It has come after all. Its scripts don't run outside the document.
    for (const { id, isCutOff } of windows.all)
      if (isCutOff) document.querySelector(`.portal-late > [id="${FRAME_ELEMENT + id}"]`)?.remove()
    for (const id of placeLateWindows(page)) slow.add(id)
    for (const window of windows.all) window.startClient()
    onProgress()
    return signal.aborted
  })
  clearInterval(listening)
  if (!document.querySelector('.portal-complete')) fetchMissing()
}

/** Notes the fields' values once the page's own scripts have run, and brings back what a page load took from the user. */
export function settleLoadedWindows(page: Page, windows: Windows, signal: AbortSignal): void {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[]
  const stash = isPortalPage(page) ? takeStash(page) : {}
  const untouched = windows.all.map((window) => [window, window.lifetime.signal] as const)
  const settle = (): void => {
    for (const [window, markup] of untouched) {
      const { frame, work } = window
      if (!frame || markup.aborted || signal.aborted) continue
      // After Back or a reload the browser has put the user's values in, and they mustn't pass for the server's.
      if (navigation && navigation.type !== 'navigate') work.touch(frame)
      work.settle(frame, getOwn(stash, window.id) ?? [])
      const errors = errorsOf(frame)
      if (errors) work.adoptRefusal(frame, errors)
      showPopUp(frame)
    }
    if (isPortalPage(page)) announceMessages(document)
  }
  if (document.readyState === 'loading')
    document.addEventListener('DOMContentLoaded', () => setTimeout(settle), { once: true, signal })
  else settle()
}
