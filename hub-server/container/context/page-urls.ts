import { assert, isRecord, toText } from '../../../hub-protocol/checks.js'
import { BACK, toStep } from '../../../hub-protocol/page-link.js'
import { type PageState, PUBLIC } from '../../../hub-protocol/page-state.js'
import { getOwn } from '../../../hub-protocol/parameters.js'
import { type Pair, toPairs } from '../../../hub-protocol/query.js'
import { pageId } from '../../definitions/checks/page.js'
import type { PageDefinition } from '../../definitions/page.js'
import type { PageUrlOptions } from '../../definitions/urls.js'
import { quote } from '../../support/http-error.js'
import { warnOnce } from '../deployment/mistakes.js'
import { isParameter } from '../deployment/site.js'
import type { Invocation } from '../request/invocation.js'
import {
  findPlace,
  findWayBack,
  isUsableSegment,
  type LinkSource,
  type PageAddress,
  segmentsOfPage,
  stepsOf,
  toInnerPath,
  toUrl,
  withSticky,
} from '../request/page-address.js'
import { numberToText, toEntries, toHash, toParameters } from '../request/url-parameters.js'

function fillPath(page: PageDefinition, given: PageUrlOptions['pathParameters'] = {}): string[] {
  return segmentsOfPage(page).map((segment) => {
    if (!isParameter(segment)) return segment
    const what = `The path parameter "${segment.slice(1)}" of page "${pageId(page)}"`
    const value = getOwn(given, segment.slice(1))
    assert(value != null, `${what} is missing: give it in "pathParameters"`)
    const text = toText(numberToText(value), what)
    assert(isUsableSegment(text), `${what} can't be ${quote(text)}, which browsers take out of a path`)
    return text
  })
}

/** Makes one handler's URLs of other pages. `state` is the present page's, with the handler's own changes. */
export class PageUrls {
  readonly #invocation: Invocation
  readonly #source: LinkSource & { state: PageState }

  constructor(invocation: Invocation, state: PageState) {
    const { exchange, runtime, page } = invocation.request
    this.#invocation = invocation
    this.#source = { exchange, runtime, page, state }
  }

  pageUrl(id: string, options: PageUrlOptions = {}): string {
    return this.#toUrl(this.#addressOf(id, options)) + toHash(options.fragment)
  }

  /** The fallback is made in any case, so that a mistake in it shows at once. */
  backUrl(fallbackId: string, options: PageUrlOptions = {}): string {
    const fallback = this.pageUrl(fallbackId, { back: false, ...options })
    const address = findWayBack(this.#source, this.#presentSteps())
    return address ? this.#toUrl(address) : fallback
  }

  get #isChanging(): boolean {
    return this.#invocation.phase === 'action' || this.#invocation.phase === 'event'
  }

  #toUrl(address: PageAddress): string {
    if (address.followed?.length) this.#invocation.uses.urls = true
    return toUrl(this.#source, address, !this.#isChanging)
  }

  #addressOf(id: string, options: PageUrlOptions): PageAddress {
    const { site } = this.#source.exchange
    const page = site.findPage(id)
    if (!page) {
      const ids = site.contents.pages.slice(0, 50).map((each) => quote(pageId(each)))
      throw new TypeError(`No page has the id ${quote(String(id))}: use one of ${ids.join(', ')}`)
    }
    const { publicNames } = this.#invocation.window.portlet
    const shared = toEntries(options.parameters).map(
      ([name, values]) => [publicNames.get(name)?.[0] ?? name, values] as const,
    )
    const pairs = [
      ...toPairs(`${PUBLIC}.`, toParameters(Object.fromEntries(shared))),
      ...this.#privatePairs(page, options.windows),
    ]
    const address: PageAddress = {
      page,
      segments: fillPath(page, options.pathParameters),
      pairs,
      steps: this.#stepsTo(page, options.back),
      followed: options.back ? [BACK] : [],
    }
    return withSticky(
      this.#source,
      address,
      shared.map(([name]) => name),
    )
  }

  #privatePairs(page: PageDefinition, windows: PageUrlOptions['windows'] = {}): Pair[] {
    assert(isRecord(windows), '"windows" must hold parameters by window id, such as { list: { page: 2 } }')
    const ids = Object.keys(windows).sort()
    const known = isRecord(page.windows) && { ...page.windows, ...this.#source.exchange.site.contents.windows }
    for (const id of known ? ids.filter((each) => !Object.hasOwn(known, each)) : []) {
      const mistake = `links to the window ${quote(id)}, which page "${pageId(page)}" doesn't have`
      warnOnce(this.#invocation.window, `${mistake}. Use one of ${Object.keys(known).join(', ')}.`)
    }
    return ids.flatMap((id) => toPairs(`${id}.`, toParameters(windows[id])))
  }

  #presentSteps(): string[] {
    this.#invocation.uses.urls = true
    return stepsOf(this.#source.state)
  }

  /** An action's redirect, and a link to another record of the same page, keep the way back up to where they lead. */
  #stepsTo(page: PageDefinition, back: boolean | undefined): string[] {
    const { exchange, state } = this.#source
    if (back) return [...this.#presentSteps(), toStep(toInnerPath(exchange.segments), state)]
    if (back === false || !(this.#isChanging || page === this.#source.page?.definition)) return []
    const steps = this.#presentSteps()
    const reached = steps.findIndex((step) => findPlace(exchange, step)?.page === page)
    return reached < 0 ? steps : steps.slice(0, reached)
  }
}
