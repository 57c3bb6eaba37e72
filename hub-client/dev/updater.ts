import { CLIENT_HOST, type ClientHost } from '../../hub-protocol/client-host.js'
import type { DevState } from '../../hub-protocol/development.js'
import { findOwnPage } from '../api/page-model.js'
import { all } from '../dom/support/elements.js'
import type { DocumentView } from '../dom/view.js'
import { ignore } from '../support/errors.js'
import { findPages } from './pages.js'

const pathOf = (url: string): string => decodeURIComponent(new URL(url, location.href).pathname)

const changedKeys = <T>(before: Record<string, T>, after: Record<string, T>): string[] =>
  Object.keys(after).filter((key) => before[key] !== after[key])

/** The hub's own reload keeps what was typed. */
function reload(): void {
  const view = findOwnPage()?.view as DocumentView | undefined
  if (view) view.windows.reload()
  else location.reload()
}

/** Brings the page from one state of the server to the next, in the gentlest way that will do. */
export class Updater {
  #state: DevState

  constructor(state: DevState) {
    this.#state = state
    const host: ClientHost = {
      load: (url) => import(this.#withVersion(url)),
      onStart: ignore,
      onError: (error) => reportError(error),
    }
    Object.assign(document, { [CLIENT_HOST]: host })
  }

  follow(state: DevState): void {
    const before = this.#state
    this.#state = state
    const files = changedKeys(before.files, state.files)
    const isChanged = (url: string | undefined): boolean => !!url && files.includes(pathOf(url))
    if (state.run !== before.run || [...document.scripts].some(({ src }) => isChanged(src))) {
      reload()
      return
    }
    for (const link of all(document, 'link[rel=stylesheet]') as HTMLLinkElement[])
      if (isChanged(link.href)) link.href = this.#withVersion(link.href)
    const ids = changedKeys(before.windows, state.windows)
    for (const page of findPages()) {
      for (const { id, frame } of (page.view as DocumentView | undefined)?.windows.all ?? []) {
        // The window shows a failure by itself.
        if (frame && (ids.includes(id) || isChanged(frame.dataset.portletClient))) page.view?.refresh(id).catch(ignore)
      }
    }
  }

  /** A browser keeps a module by its URL. */
  #withVersion(address: string): string {
    const url = new URL(address)
    const version = this.#state.files[pathOf(address)]
    if (version && url.origin === location.origin) url.searchParams.set('v', version)
    return url.href
  }
}
