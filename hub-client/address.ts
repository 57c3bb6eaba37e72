import type { PageState, WindowInfos } from '../hub-protocol/page-state.js'
import { decodeState, encodeState, isHubKey } from '../hub-protocol/page-url.js'
import { joinQueries, parseQuery, withQuery } from '../hub-protocol/query.js'
import { defer } from './defer.js'
import { guarded } from './errors.js'
import type { Router } from './types.js'

const RETRY_MS = 500

const browserRouter: Router = {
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

/** Splits off the path, the query and the hash. */
export const splitUrl = (url: string): [path: string, query: string, hash: string] => {
  const [, path = '', query = '', hash = ''] = /^(?:\w+:\/\/[^/]*)?([^?#]*)\??([^#]*)(.*)/.exec(url) ?? []
  return [path, query, hash]
}

export interface Address {
  write(state: PageState, replace: boolean, hash?: string): void
  stop(): void
}

/** Keeps the address in step with the page state, and calls `restore` when someone else changes it. */
export function watchAddress(windows: WindowInfos, owner: true | Router, restore: (state: PageState) => void): Address {
  const router = owner === true ? browserRouter : owner
  const read = (): PageState => decodeState(windows, parseQuery(splitUrl(router.url())[1]))
  // The state last seen in the address, then those written since. A router may report them late, and a throttled
  // browser may never take them: neither is the user going Back.
  let expected = [encodeState(read())]
  let retry: ReturnType<typeof setTimeout> | undefined

  const onNavigation = (): void => {
    const state = read()
    const query = encodeState(state)
    const index = expected.indexOf(query)
    expected = index < 0 ? [query] : expected.slice(index)
    if (index < 0) {
      clearTimeout(retry)
      restore(state)
    }
  }
  const unsubscribe = router.subscribe(() => defer(() => guarded(onNavigation)))

  const write: Address['write'] = (state, replace, newHash) => {
    clearTimeout(retry)
    const [path, search, hash] = splitUrl(router.url())
    const foreign = search.split('&').filter((pair) => !isHubKey(windows, parseQuery(pair)[0]?.[0] ?? ''))
    const query = encodeState(state)
    const target = joinQueries([query, ...foreign])
    if (target !== search || expected.length > 1) {
      guarded(() => router.navigate(withQuery(path, target) + (newHash || hash), { replace }))
    }
    if (splitUrl(router.url())[1] === target) expected = [query]
    else {
      expected.push(query)
      if (owner === true) retry = setTimeout(() => write(state, replace, newHash), RETRY_MS)
    }
  }

  return {
    write,
    stop() {
      clearTimeout(retry)
      unsubscribe()
    },
  }
}
