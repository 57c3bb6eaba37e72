import { raw } from 'hono/html'
import type { HtmlEscapedString } from 'hono/utils/html'
import { EDITOR_WINDOW } from '../../hub-protocol/messages.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import type { TemplateContext } from '../definitions/page.js'
import type { Markup, User } from '../definitions/values.js'
import { navigationOf } from './navigation.js'
import { layOut } from './theme/templates.js'

interface Parts {
  title: string
  head: string
  messages: string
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
  readonly #messages: string
  #hasPlacedMessages = false
  readonly #htmlOf: Parts['htmlOf']

  constructor(request: PortalRequest, { title, head, messages, windows, htmlOf }: Parts) {
    this.request = request.raw
    this.user = request.user
    this.locale = request.locale
    this.pathParameters = request.pathParameters
    this.title = title
    this.nonce = request.exchange.nonce
    this.head = raw(head)
    this.windows = windows
    this.#request = request
    this.#messages = messages
    this.#htmlOf = htmlOf
  }

  readonly window = (id: string): Markup => {
    this.#placed.add(id)
    return raw(this.#htmlOf(id))
  }

  /** It becomes text only when the template does, so it also leaves out a window that is placed further down. */
  readonly layout = {
    isEscaped: true,
    toString: () =>
      (this.#hasPlacedMessages ? '' : this.#messages) +
      layOut(this.#request.page.rows, (id) => (this.#placed.has(id) ? '' : this.#htmlOf(id))),
  } as HtmlEscapedString

  get editor(): Markup {
    return this.#request.page.editing && raw(this.#htmlOf(EDITOR_WINDOW))
  }

  get messages(): Markup {
    this.#hasPlacedMessages = true
    return raw(this.#messages)
  }

  get navigation(): TemplateContext['navigation'] {
    return navigationOf(this.#request)
  }
}
