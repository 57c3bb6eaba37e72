import { type PageState, PUBLIC } from '../../../hub-protocol/page-state.js'
import { encodeGroup } from '../../../hub-protocol/page-url.js'

/** A query as the start of a longer one. */
export const withAmpersand = (query: string): string => query && `${query}&`

/** A page has many links, so its state is encoded once, and each link swaps in the groups that it changes. */
export class EncodedState {
  readonly state: PageState
  readonly #groups: { owner: string; query: string }[]

  constructor(state: PageState) {
    this.state = state
    const owners = state.has(PUBLIC) ? [...state.keys()] : [...state.keys(), PUBLIC]
    this.#groups = owners.sort().map((owner) => ({ owner, query: withAmpersand(encodeGroup(owner, state.get(owner))) }))
  }

  /** What stands before one window's group and after it, with `shared` as the public group if it is given. */
  around(id: string, shared?: string): { before: string; after: string } {
    let before = ''
    let after = ''
    for (const { owner, query } of this.#groups) {
      const text = owner === PUBLIC && shared !== undefined ? withAmpersand(shared) : query
      if (owner < id) before += text
      else if (owner > id) after += text
    }
    return { before, after }
  }
}

export function encodedStateOf(visit: { state: PageState; encodedState?: EncodedState }): EncodedState {
  if (visit.encodedState?.state !== visit.state) visit.encodedState = new EncodedState(visit.state)
  return visit.encodedState
}
