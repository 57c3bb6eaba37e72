import { FRAME_ELEMENT, SLOT_ELEMENT } from '../../hub-protocol/messages.js'
import { changedWindows } from '../../hub-protocol/page-state.js'
import type { Control } from '../../hub-protocol/request.js'
import { whileParsing } from '../document-hub.js'
import type { Page, View } from '../page.js'
import { all, frameOf } from './elements.js'
import { updateLinks } from './links.js'
import { observeLinksAndForms } from './observers.js'
import { uploadFor } from './upload.js'
import { type LazyMorph, manageWindows } from './windows.js'

/** `skip` and `watch` are only hints, and must not make the URL too long. */
const MOST_HINTS = 100

/** A page with thousands of links stays responsive while they are updated. */
const LINKS_PER_TASK = 200

/** Slow windows arrive at the end of the document. The parser goes on filling one after it has moved. */
function placeLateWindows(): void {
  for (const slot of all(document, `[id^="${SLOT_ELEMENT}"]`)) {
    const frame = frameOf(slot.id.slice(SLOT_ELEMENT.length))
    if (frame) slot.replaceWith(frame)
  }
}

/** Gives the page a view, unless it has one. */
export function attachView(page: Page, morph: LazyMorph): View {
  if (page.view) return page.view
  const lifetime = new AbortController()
  let linkTimer: ReturnType<typeof setTimeout> | undefined
  let linkSteps: Iterator<void>

  const updateSomeLinks = (): void => {
    linkTimer = undefined
    for (let count = 0; count < LINKS_PER_TASK; count++) if (linkSteps.next().done) return
    linkTimer = setTimeout(updateSomeLinks)
  }
  // Once for a burst of changes, and outside the operation, whose time must not grow with the size of the page.
  const updateLinksSoon = (): void => {
    linkSteps = updateLinks(page)
    linkTimer ??= setTimeout(updateSomeLinks)
  }
  const windows = manageWindows(page, morph, updateLinksSoon)
  observeLinksAndForms(page, windows, lifetime.signal)
  const firstState = page.state
  whileParsing(() => {
    placeLateWindows()
    if (page.view && page.state !== firstState) updateLinksSoon()
    return lifetime.signal.aborted
  })

  page.view = {
    prepare(call) {
      const show = [...changedWindows(page.windows, page.state, call.state)]
      const skip = [...page.windows.keys()].filter((id) => !windows.isManaged(id)).slice(0, MOST_HINTS)
      const watch = all(document, `[id^="${FRAME_ELEMENT}"][data-reads]`).map(
        ({ dataset }) => `${dataset.portletWindow}:${dataset.reads}`,
      )
      const control: Control = {
        ...call.control,
        reply: 'markup',
        show: show.join() || undefined,
        skip: skip.join() || undefined,
        watch: watch.slice(0, MOST_HINTS).join() || undefined,
      }
      return { ...call, control, send: uploadFor(control.window as string) }
    },
    update(ids, reply) {
      windows.update(ids, reply)
      updateLinksSoon()
    },
    refresh: windows.refresh,
    stop() {
      page.view = undefined
      lifetime.abort()
      clearTimeout(linkTimer)
      windows.stop()
    },
  }
  return page.view
}
