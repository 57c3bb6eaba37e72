import { type PageState, PUBLIC } from './page-state.js'
import { encodeState } from './page-url.js'
import { getOwn } from './parameters.js'
import { formatQuery, parseQuery, toPairs, withQuery } from './query.js'

/** The public parameter that holds the way back: addresses below the portal's mount path, the latest last. */
export const BACK = 'hub-back'

/** In a link to another page, this key names a public parameter whose value comes from the page that shows the link. */
export const FOLLOW_KEY = 'hub-follow'

export const publicKey = (name: string): string => `${PUBLIC}.${name}`

/** One step of the way back. It holds none of the steps before it, so a long way doesn't escape them again and again. */
export function toStep(path: string, state: PageState): string {
  const pairs = parseQuery(encodeState(state)).filter(([key]) => key !== publicKey(BACK))
  return withQuery(path, formatQuery(pairs))
}

/** The query of a link to another page, for a newer state of the page that shows it. */
export function rebasePageLink(query: string, state: PageState, sticky: Readonly<Record<string, string>> = {}): string {
  let pairs = parseQuery(query)
  for (const name of new URLSearchParams(query).getAll(FOLLOW_KEY)) {
    const key = publicKey(name)
    const lastStep = name === BACK && pairs.findLast(([each]) => each === key)
    const values = state.get(PUBLIC)?.[`.${getOwn(sticky, name)}`]
    if (lastStep) lastStep[1] = toStep(lastStep[1].replace(/\?.*/, ''), state)
    else pairs = [...(values ? toPairs('', { [key]: values }) : []), ...pairs.filter(([each]) => each !== key)]
  }
  return formatQuery(pairs)
}
