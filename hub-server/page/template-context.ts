import { raw } from 'hono/html'
import type { HtmlEscapedString } from 'hono/utils/html'
import { isAllowed } from '../container/deployment/visible-page.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { segmentsOf } from '../definitions/checks/page.js'
import { localize } from '../definitions/localize.js'
import type { PageDefinition, TemplateContext } from '../definitions/page.js'
import type { Markup, User } from '../definitions/values.js'
import { layOut } from './theme/templates.js'

export const titleOf = (page: PageDefinition, locale: string): string =>
  localize(page.title, locale) ?? page.id ?? page.path

interface Parts {
  title: string
  head: string
  windows: string[]
  htmlOf(id: string): string
}

/** A class, because V8 keeps the getters of an object literal, and with them the whole page, until a full collection. */
export class PageContext implements TemplateContext {
  readonly request: Request
  readonly user: User | undefined
  readonly locale: string
  readonly pathParameters: Readonly<Record<string, string>>
  readonly title: string
  readonly nonce: string | undefined
  readonly head: Markup
  readonly windows: readonly string[]
  readonly #placed = new Set<string>()
  readonly #request: PortalRequest
  readonly #pages: readonly PageDefinition[]
  readonly #htmlOf: Parts['htmlOf']

  constructor(request: PortalRequest, pages: readonly PageDefinition[], { title, head, windows, htmlOf }: Parts) {
    this.request = request.raw
    this.user = request.user
    this.locale = request.locale
    this.pathParameters = request.pathParameters
    this.title = title
    this.nonce = request.exchange.nonce
    this.head = raw(head)
    this.windows = windows
    this.#request = request
    this.#pages = pages
    this.#htmlOf = htmlOf
  }

  readonly window = (id: string): Markup => {
    this.#placed.add(id)
    return raw(this.#htmlOf(id))
  }

  /** It becomes text only when the template does, so it also leaves out a window that is placed further down. */
  readonly layout = {
    isEscaped: true,
    toString: () => layOut(this.#request.page.rows, (id) => (this.#placed.has(id) ? '' : this.#htmlOf(id))),
  } as HtmlEscapedString

  get navigation(): TemplateContext['navigation'] {
    const { exchange } = this.#request
    return this.#pages
      .filter(({ hidden, path, roles }) => !hidden && !path.includes('/:') && isAllowed(roles, this.user))
      .map((page) => ({
        title: titleOf(page, this.locale),
        url: exchange.urlOfPage(segmentsOf(page.path)),
        current: page === this.#request.page.definition,
      }))
  }
}
