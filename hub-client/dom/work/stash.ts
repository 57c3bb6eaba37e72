// Carries drafts over a page load that the user didn't ask for, such as the one for an expired login.
import type { Page } from '../../model/page.js'
import type { Draft } from './drafts.js'

/** By window id. */
export type Stash = Record<string, Draft[]>

const keyOf = ({ description }: Page): string => `portlet-hub:${description.url}`

const readStored = (page: Page): [owner?: string, stash?: Stash] =>
  JSON.parse(sessionStorage.getItem(keyOf(page)) ?? '[]')

/** A user whose login has expired may see the page as a visitor first. */
const waitsForLogin = (page: Page): boolean => !page.description.owner && !!readStored(page)[0]

/** Files can't be stored, and passwords must not be, even one that the user has revealed. */
const mayStore = ({ field }: Draft): boolean =>
  !!field && field.type !== 'file' && !/passw|pwd|cc-|one-time/i.test(field.type + field.name + field.autocomplete)

export function writeStash(page: Page, stash: Stash): void {
  const windows = Object.entries(stash).map(([id, drafts]) => [
    id,
    drafts.filter(mayStore).map(({ identity, value }) => ({ identity, value })),
  ])
  try {
    if (windows.length && !waitsForLogin(page))
      sessionStorage.setItem(keyOf(page), JSON.stringify([page.description.owner, Object.fromEntries(windows)]))
  } catch {
    // The browser has no storage, or none left.
  }
}

/** Gives the stash once. A visitor's goes to whoever has logged in, and a user's to that user alone. */
export function takeStash(page: Page): Stash {
  try {
    if (waitsForLogin(page)) return {}
    const [owner, stash] = readStored(page)
    sessionStorage.removeItem(keyOf(page))
    if (stash && (!owner || owner === page.description.owner)) return stash
  } catch {
    // As above.
  }
  return {}
}
