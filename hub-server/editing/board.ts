import { type Arrangement, copyRows, type Layer, type Rows } from '../container/deployment/arrangement.js'
import { catalogueOf } from '../container/deployment/catalogue.js'
import type { Portlet } from '../container/deployment/portlet.js'
import { layOver } from '../container/deployment/resolve-page.js'
import { isAllowed } from '../container/deployment/site.js'
import type { Editing } from '../container/deployment/visible-page.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { localize } from '../definitions/localize.js'
import type { WindowDefinition } from '../definitions/page.js'
import { fingerprint } from '../support/text.js'

/** Something that can be added: a portlet, or one of the page's own windows that was removed. */
export interface Offer {
  /** `portlet:` and a reference, or `window:` and an id. */
  key: string
  title: string
  category: string | undefined
}

/** One layer of a page as its editor sees it, with no trace of what their roles don't allow. */
export class Board {
  readonly request: PortalRequest
  readonly editing: Editing
  readonly layer: Layer
  readonly arranged: Arrangement

  constructor(request: PortalRequest, layer?: Layer) {
    this.request = request
    this.editing = request.page.editing as Editing
    this.layer = layer ?? this.editing.layer
    this.arranged = layOver(request.exchange.site, this.editing.below, this.layer)
  }

  /** Changes with any edit of the layer. */
  get version(): string {
    return fingerprint(JSON.stringify(this.layer))
  }

  /** The windows that the editor sees, but for those in the site's header. */
  get rows(): Rows {
    return copyRows(this.arranged.rows, (id) => this.titleOf(id) !== undefined)
  }

  /** Gives nothing for a window that isn't on the board. */
  titleOf(id: string): string | undefined {
    const isInHeader = this.request.runtime.options.header?.includes(id)
    return isInHeader ? undefined : this.#describe(this.arranged.windows.get(id))?.title
  }

  /** The administrators' own locks hold only for the users. */
  isLocked(id: string): boolean {
    return this.editing.below.locked.has(id)
  }

  get offers(): Offer[] {
    const { below } = this.editing
    const removed = [...below.windows].filter(([id]) => !this.arranged.windows.has(id))
    const restorable = removed.flatMap(([id, window]) => {
      const offer = this.#describe(window)
      return offer ? { ...offer, key: `window:${id}` } : []
    })
    const portlets = [...catalogueOf(this.request.exchange.site)].flatMap(([reference, portlet]) => {
      const offer = !this.#isGuardedHere(portlet) && this.#describe({ portlet: portlet.definition })
      // The page's own window comes back with its settings, so it goes first.
      const isTwin = offer && restorable.some(({ title }) => title === offer.title)
      return offer && !isTwin ? { ...offer, key: `portlet:${reference}` } : []
    })
    return [...restorable, ...portlets].sort((a, b) => a.title.localeCompare(b.title, this.request.locale))
  }

  /** Adding a portlet must not get around the roles of its window on this very page. */
  #isGuardedHere(portlet: Portlet): boolean {
    const { exchange, user } = this.request
    const windows = [...this.editing.below.windows.values()].filter(
      (each) => exchange.site.resolve(each.portlet) === portlet,
    )
    return windows.length > 0 && windows.every(({ roles }) => !isAllowed(roles, user))
  }

  #describe(window: WindowDefinition | undefined): Omit<Offer, 'key'> | undefined {
    const { exchange, user, locale } = this.request
    const definition = window && exchange.site.resolve(window.portlet)?.definition
    if (!definition || !isAllowed(window.roles, user) || !isAllowed(definition.roles, user)) return
    const title = localize(window.title ?? definition.title, locale) ?? definition.name
    return { title, category: localize(definition.category || undefined, locale) }
  }
}
