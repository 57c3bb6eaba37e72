import { oncePer } from '../../support/collections.js'
import type { Portlet } from '../deployment/portlet.js'
import type { PortletWindow } from '../deployment/visible-page.js'

/** What a handler may read, besides the session's entries, which go by their names or by the start of a group's. */
export const READS = { request: 'request', user: 'user', preferences: 'preferences' } as const

/** Among an action's changes: the whole session has gone. */
export const EVERYTHING = '*'

const NOTHING: ReadonlySet<string> = new Set()

export const isSessionName = (name: string): boolean => name.startsWith('[')
export const isSharedName = (name: string): boolean => name.startsWith('["application"')

/** In letters, what another window's action can change of these: `s` for the shared session, `r` for the request. */
export function kindsOf(names: Iterable<string>): string {
  const all = [...names]
  return (all.some(isSharedName) ? 's' : '') + (all.includes(READS.request) ? 'r' : '')
}

/** The kinds that a portlet was ever seen to read in this process. There is none until it has rendered. */
export const knownKindsOf = oncePer((_: Portlet): { kinds?: string } => ({}))

/** What each window's handlers have read in one request. */
export class Reads {
  #byWindow: Map<PortletWindow, Set<string>> | undefined

  add(window: PortletWindow, name: string): void {
    this.#byWindow ??= new Map()
    this.#byWindow.set(window, (this.#byWindow.get(window) ?? new Set<string>()).add(name))
  }

  of(window: PortletWindow): ReadonlySet<string> {
    return this.#byWindow?.get(window) ?? NOTHING
  }

  includesAny(window: PortletWindow, changed: readonly string[]): boolean {
    return [...this.of(window)].some((read) => changed.some((name) => name.startsWith(read)))
  }

  /** Comes when the window has rendered. Gives its kinds, and remembers them for its portlet. */
  conclude(window: PortletWindow): string {
    const names = this.of(window)
    const kinds = names.size ? kindsOf(names) : ''
    const known = knownKindsOf(window.portlet)
    known.kinds = kinds ? [...new Set(kinds + (known.kinds ?? ''))].join('') : (known.kinds ?? '')
    return kinds
  }
}
