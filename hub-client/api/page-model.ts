import { PAGE_ELEMENT } from '../../hub-protocol/messages.js'
import type { Page } from '../model/page.js'
import type { Hub } from '../support/types.js'
import { VERSION } from '../support/version.js'

/** Registered, because the hub and `dom` may come from different copies of this package. */
export const PAGE_MODEL: unique symbol = Symbol.for('portlet-hub')

export type PageHub = Hub & { [PAGE_MODEL]: Page }

/** The hub lives on the page's own element, so that every copy of this code finds the same one. */
export type PageElement = HTMLElement & { [PAGE_MODEL]?: PageHub }

export const findPageElement = (): PageElement | null | undefined => globalThis.document?.getElementById(PAGE_ELEMENT)

/** The model of this document's portal page, unless another version of the package has made it. */
export function findOwnPage(): Page | undefined {
  const page = findPageElement()?.[PAGE_MODEL]?.[PAGE_MODEL]
  if (page?.version === VERSION) return page
}
