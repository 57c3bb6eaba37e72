import { END_ELEMENT, FRAME_ELEMENT, type InvalidForm, SLOT_ELEMENT } from '../../../hub-protocol/messages.js'
import type { MountedFrame } from '../../api/document-hub.js'
import { findPageElement, PAGE_MODEL, type PageHub } from '../../api/page-model.js'
import type { Page } from '../../model/page.js'
import { all, closest, FRAME } from '../support/elements.js'
import { parse } from '../support/parse.js'
import { isPortalPage } from '../support/urls.js'

/** A frame is the hub's that has mounted it, and otherwise the page's. */
function isOwn(page: Page, frame: MountedFrame): boolean {
  const hub = frame[PAGE_MODEL]?.hub as PageHub | undefined
  return hub ? hub[PAGE_MODEL] === page : isPortalPage(page) || !findPageElement()
}

/** Two hubs in one document may have windows of the same id. */
export function findFrame(page: Page, id: string, prefix: string = FRAME_ELEMENT): MountedFrame | undefined {
  const first = document.getElementById(prefix + id)
  if (!first || isOwn(page, first)) return first ?? undefined
  return all(document, `[id="${first.id}"]`).find((frame) => isOwn(page, frame))
}

export function isInOtherHub(page: Page, node: Node): boolean {
  const frame = closest(node, FRAME)
  return !!frame && !isOwn(page, frame)
}

export const endOf = (frame: HTMLElement): HTMLElement | null =>
  frame.querySelector(`[id="${END_ELEMENT}${frame.dataset.portletWindow}"]`)

export const errorsOf = (frame: HTMLElement): InvalidForm['errors'] | undefined =>
  JSON.parse(endOf(frame)?.dataset.errors ?? 'null') ?? undefined

/** False if unbalanced markup has ended the frame early, or has drawn other windows into it. */
export const isIntact = (frame: HTMLElement): boolean =>
  !!endOf(frame) && all<MountedFrame>(frame, FRAME).every((inner) => inner[PAGE_MODEL])

/** Slow windows arrive at the end of the document. The parser goes on filling one after it has moved. Gives the ids of all slots. */
export function placeLateWindows(page: Page): string[] {
  return all(document, `[id^="${SLOT_ELEMENT}"]`).map((slot) => {
    const id = slot.id.slice(SLOT_ELEMENT.length)
    const frame = findFrame(page, id)
    if (frame) slot.replaceWith(frame)
    return id
  })
}

export const hasArrived = (frame: HTMLElement | undefined): boolean => !!frame && !!endOf(frame)

/** Sends one of a window's events. False if a listener has cancelled it. */
export const emit = (frame: HTMLElement | undefined, name: string, detail?: object): boolean =>
  frame?.dispatchEvent(
    new CustomEvent(`portlet:${name}`, {
      bubbles: true,
      cancelable: name === 'before-request',
      detail: { id: frame.dataset.portletWindow, ...detail },
    }),
  ) ?? true

/** For a frame that has no markup yet, in case its first request fails. */
export const emptyAlert = (): Node => parse('<p class="portlet-alert" role="alert"></p>').holder.firstChild as Node
