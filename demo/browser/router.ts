import { atom } from 'nanostores'
import type { HubRouter } from 'portlet-hub'

const here = (): string => location.pathname + location.search + location.hash

export const $url = atom(here())
addEventListener('popstate', () => $url.set(here()))

/** The app owns the history. The hub asks this router to put the page state in the query. */
export const router: HubRouter = {
  url: () => $url.get(),
  navigate(url, { replace }) {
    history[replace ? 'replaceState' : 'pushState'](null, '', url)
    $url.set(here())
  },
  subscribe: (listener) => $url.listen(listener),
}
