import type { PageState, WindowInfos } from '../../hub-protocol/page-state.js'
import { decodeState, encodeState, isHubKey } from '../../hub-protocol/page-url.js'
import { joinQueries, parseQuery, withQuery } from '../../hub-protocol/query.js'
import { defer } from '../support/defer.js'
import { guarded } from '../support/errors.js'
import type { HubRouter } from '../support/types.js'

const RETRY_MS = 500

const browserRouter: HubRouter = {
  url: () => location.href,
  navigate(url, { replace }) {
    try {
      // The origin keeps a <base> element out of it.
      history[replace ? 'replaceState' : 'pushState'](history.state, '', location.origin + url)
    } catch {
      // Some browsers throw when they throttle, and others say nothing. The caller looks at the address instead.
    }
  },
  subscribe(listener) {
    addEventListener('popstate', listener)
    return () => removeEventListener('popstate', listener)
  },
}

type UrlParts = [path: string, query: string, hash: string]

/** Splits off the path, the query and the hash. The pattern matches any text. */
export const splitUrl = (url: string): UrlParts =>
  /^(?:\w+:\/\/[^/]*)?([^?#]*)\??([^#]*)(.*)/.exec(url)?.slice(1) as UrlParts

/** Sends the browser, if there is one, to a URL. */
export function loadPage(url: string, replace?: boolean): void {
  const { location } = globalThis
  location?.[replace ? 'replace' : 'assign'](url)
  // It only scrolled, because nothing but the hash is new. A redirect after a native submit would load the page.
  if (location?.href === url && location.hash) location.reload()
}

export interface WriteOptions {
  replace?: boolean
  /** Takes the place of the present hash. */
  hash?: string
}

/** Keeps the address in step with the page state. */
export class Address {
  readonly #windows: WindowInfos
  readonly #router: HubRouter
  readonly #restore: (query: string) => void
  readonly #unsubscribe: () => void
  /** The state last seen in the address. */
  #seen: string
  /** The states that a router was given since. It may report them late, and that is not the user going Back. */
  #pending: string[] = []
  #retry: ReturnType<typeof setTimeout> | undefined

  /** It calls `restore` when someone else changes the address. */
  constructor(windows: WindowInfos, owner: true | HubRouter, restore: (query: string) => void) {
    this.#windows = windows
    this.#router = owner === true ? browserRouter : owner
    this.#restore = restore
    this.#seen = this.#read()
    this.#unsubscribe = this.#router.subscribe(() => defer(() => guarded(() => this.#onNavigation())))
  }

  write(state: PageState, options: WriteOptions): void {
    clearTimeout(this.#retry)
    const [path, search, presentHash] = splitUrl(this.#router.url())
    const { replace = false, hash = presentHash } = options
    const foreign = search.split('&').filter((pair) => !isHubKey(this.#windows, parseQuery(pair)[0]?.[0] ?? ''))
    const query = encodeState(state)
    const target = joinQueries([query, ...foreign])
    if (target !== search || this.#pending.length)
      guarded(() => this.#router.navigate(withQuery(path, target) + hash, { replace }))
    if (!this.#pending.length && this.#read() === query) this.#seen = query
    else if (this.#router === browserRouter) this.#retry = setTimeout(() => this.write(state, options), RETRY_MS)
    else this.#pending.push(query)
  }

  stop(): void {
    clearTimeout(this.#retry)
    this.#unsubscribe()
  }

  #read(): string {
    return encodeState(decodeState(this.#windows, parseQuery(splitUrl(this.#router.url())[1])))
  }

  #onNavigation(): void {
    const query = this.#read()
    const reported = this.#pending.splice(0, this.#pending.indexOf(query) + 1)
    if (!reported.length && query !== this.#seen) {
      this.#pending = []
      clearTimeout(this.#retry)
      this.#restore(query)
    }
    this.#seen = query
  }
}
