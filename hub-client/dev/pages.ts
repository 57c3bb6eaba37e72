import type { MountedFrame } from '../api/document-hub.js'
import { findOwnPage, PAGE_MODEL, type PageHub } from '../api/page-model.js'
import { all, FRAME } from '../dom/support/elements.js'
import type { Page } from '../model/page.js'

/** That of a portal page, and those of an app's hubs that have a window in the document. */
export function findPages(): Page[] {
  const mounted = all(document, FRAME).map(
    (frame: MountedFrame) => (frame[PAGE_MODEL]?.hub as PageHub | undefined)?.[PAGE_MODEL],
  )
  return [...new Set([findOwnPage(), ...mounted])].filter((page) => !!page)
}
