import type { Reply, WindowHead } from '../../../hub-protocol/messages.js'
import type { PageState } from '../../../hub-protocol/page-state.js'
import type { Page } from '../../model/page.js'
import { hubError, ignore } from '../../support/errors.js'
import type { ReceivedReply } from '../../transport/call.js'
import { askForMarkup, type MarkupWishes } from '../../transport/markup.js'
import { Watchdog } from '../../transport/watchdog.js'

/** One window's part of a reply. */
export interface Arrival {
  markup: string
  /** Then `markup` is the JSON for the window's client. */
  isData: boolean | undefined
  head: WindowHead
  reply: Reply
  state: PageState
}

/** What a window can wait for. */
export type MarkupSource = Pick<Delivery, 'take' | 'release'>

/** Markup on its way to some windows. It is given up when the last of them has newer markup to wait for. */
export class Delivery {
  readonly #page: Page
  readonly #state: PageState
  readonly #watchdog: Watchdog
  readonly #reply: Promise<ReceivedReply | undefined>
  readonly #waiting = new Set<string>()

  /** Takes an action's reply, or asks for the markup. */
  constructor(page: Page, source: ReceivedReply | MarkupWishes) {
    this.#page = page
    this.#state = page.state
    this.#watchdog = new Watchdog(page.operations.timeout)
    this.#reply = 'hub' in source ? Promise.resolve(source) : this.#fetch(source)
  }

  /** Gives nothing if the page is being loaded anew, or the server no longer has the window. */
  async take(id: string): Promise<Arrival | undefined> {
    this.#waiting.add(id)
    const reply = await this.#reply
    const update = reply?.windows?.find((each) => each.id === id)
    const markup = update?.late ? await reply?.late?.of(id) : update?.markup
    this.#waiting.delete(id)
    if (reply && markup)
      return { markup, isData: update?.isData, head: update?.head ?? { items: [] }, reply, state: this.#state }
  }

  /** A request that no window waits for would keep a connection, and the server busy. */
  release(id: string): void {
    if (!this.#waiting.delete(id) || this.#waiting.size) return
    this.#watchdog.stop(hubError('aborted', 'The markup is no longer needed'))
    this.#reply.then((reply) => reply?.late?.cancel(), ignore)
  }

  async #fetch(wishes: MarkupWishes): Promise<ReceivedReply | undefined> {
    const page = this.#page
    const watchdog = this.#watchdog
    const reply = await page.transport
      .refresh({ state: this.#state, markup: askForMarkup(wishes), watchdog })
      .finally(() => watchdog.stop())
    if (this.#waiting.size && page.accept(reply)) return reply
  }
}
