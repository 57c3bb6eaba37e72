import { type PageState, PUBLIC } from '../../../hub-protocol/page-state.js'
import { encodeGroup } from '../../../hub-protocol/page-url.js'
import { oncePer } from '../../support/collections.js'

/** A query as the start of a longer one. */
export const withAmpersand = (query: string): string => query && `${query}&`

/** A page has many links, so its state is encoded once, and each link swaps in the groups that it changes. */
class EncodedState {
  readonly #groups: { owner: string; query: string }[]

  constructor(state: PageState) {
    const owners = state.has(PUBLIC) ? [...state.keys()] : [...state.keys(), PUBLIC]
    this.#groups = owners
      .sort()
      .map((owner) => ({ owner, query: state.has(owner) ? withAmpersand(encodeGroup(owner, state.get(owner))) : '' }))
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

export const encodedStateOf = oncePer((state: PageState) => new EncodedState(state))
