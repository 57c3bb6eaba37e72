import type { PageState, WindowInfos } from '../hub-protocol/page-state.js'
import { decodeState, encodeState, isHubKey } from '../hub-protocol/page-url.js'
import { joinQueries, parseQuery, withQuery } from '../hub-protocol/query.js'
import { defer } from './defer.js'
import { guarded } from './errors.js'
import type { HubRouter } from './types.js'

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
export function loadPage(url: string): void {
  const { location } = globalThis
  location?.assign(url)
  // It only scrolled, because nothing but the hash is new. A redirect after a native submit would load the page.
  if (location?.href === url && location.hash) location.reload()
}

export interface Address {
  write(state: PageState, replace: boolean): void
  stop(): void
}

/** Keeps the address in step with the page state, and calls `restore` when someone else changes it. */
export function watchAddress(windows: WindowInfos, owner: true | HubRouter, restore: (query: string) => void): Address {
  const router = owner === true ? browserRouter : owner
  const read = (): string => encodeState(decodeState(windows, parseQuery(splitUrl(router.url())[1])))
  // The state last seen in the address, and those that a router was given since. It may report them late, and that
  // is not the user going Back.
  let seen = read()
  let pending: string[] = []
  let retry: ReturnType<typeof setTimeout> | undefined

  const onNavigation = (): void => {
    const query = read()
    const reported = pending.splice(0, pending.indexOf(query) + 1)
    if (!reported.length && query !== seen) {
      pending = []
      clearTimeout(retry)
      restore(query)
    }
    seen = query
  }
  const unsubscribe = router.subscribe(() => defer(() => guarded(onNavigation)))

  const write: Address['write'] = (state, replace) => {
    clearTimeout(retry)
    const [path, search, hash] = splitUrl(router.url())
    const foreign = search.split('&').filter((pair) => !isHubKey(windows, parseQuery(pair)[0]?.[0] ?? ''))
    const query = encodeState(state)
    const target = joinQueries([query, ...foreign])
    if (target !== search || pending.length) {
      guarded(() => router.navigate(withQuery(path, target) + hash, { replace }))
    }
    if (!pending.length && read() === query) seen = query
    else if (owner === true) retry = setTimeout(write, RETRY_MS, state, replace)
    else pending.push(query)
  }

  return {
    write,
    stop() {
      clearTimeout(retry)
      unsubscribe()
    },
  }
}
