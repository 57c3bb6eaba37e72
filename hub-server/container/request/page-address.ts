import { isString } from '../../../hub-protocol/checks.js'
import { BACK, FOLLOW_KEY, publicKey } from '../../../hub-protocol/page-link.js'
import { type PageState, PUBLIC } from '../../../hub-protocol/page-state.js'
import { CONTROL } from '../../../hub-protocol/page-url.js'
import { formatQuery, type Pair, parseQuery, toPairs, withQuery } from '../../../hub-protocol/query.js'
import { FORM_FIELD } from '../../../hub-protocol/request.js'
import { segmentsOf } from '../../definitions/checks/page.js'
import type { PageDefinition } from '../../definitions/page.js'
import { oncePer } from '../../support/collections.js'
import { decodeSegment } from '../../support/text.js'
import type { Runtime } from '../deployment/runtime.js'
import type { VisiblePage } from '../deployment/visible-page.js'
import type { Exchange } from './exchange.js'

const MOST_STEPS = 5

/** A page of the portal, with the values of its path parameters filled in. */
export interface Place {
  page: PageDefinition
  segments: readonly string[]
}

export interface PageAddress extends Place {
  pairs: Pair[]
  /** The way back from there. */
  steps: readonly string[]
  /** The public parameters that the hub should keep up to date in a link. */
  followed?: readonly string[]
}

/** What a link is made from. An error page has no page of its own, and so no state. */
export interface LinkSource {
  exchange: Exchange
  runtime: Runtime
  page?: VisiblePage
  state?: PageState
}

export const segmentsOfPage = oncePer(({ path }: PageDefinition): readonly string[] => segmentsOf(path))

/** Browsers take these out of a path, however they are escaped. */
export const isUsableSegment = (segment: string): boolean => !/^\.{0,2}$/.test(segment)

/** A path below the mount, as a step of the way back holds it. */
export const toInnerPath = (segments: readonly string[]): string => `/${segments.map(encodeURIComponent).join('/')}`

export const stepsOf = (state: PageState): string[] => state.get(PUBLIC)?.[`.${BACK}`]?.filter(isString) ?? []

/** The page that a path below the mount leads to. The text may be anyone's. */
export function findPlace({ site }: Exchange, address: string): Place | undefined {
  const segments = segmentsOf(address.replace(/[?#].*/s, '')).map(decodeSegment)
  const match = /^\/(?![/\\])/.test(address) && segments.every(isUsableSegment) && site.matchPage(segments)
  if (match) return { page: match.page, segments }
}

/** Each sticky parameter, with the name that it has in this page's state. */
export const stickyNamesOf = ({ runtime, page }: LinkSource): [name: string, onPage: string][] =>
  runtime.options.stickyParameters?.map((name) => [name, page?.sharedNames.get(name) ?? name]) ?? []

/** Gives the address the present values of the sticky parameters, but for those in `given`. */
export function withSticky(source: LinkSource, address: PageAddress, given: readonly string[] = []): PageAddress {
  const names = stickyNamesOf(source).filter(([name]) => !given.includes(name))
  const followed = names.map(([name]) => name)
  const carried = names.flatMap(([name, onPage]) => {
    const values = source.state?.get(PUBLIC)?.[`.${onPage}`]
    return values ? toPairs('', { [publicKey(name)]: values }) : []
  })
  const others = address.pairs.filter(([key]) => !followed.some((name) => key === publicKey(name)))
  return { ...address, pairs: [...carried, ...others], followed: [...(address.followed ?? []), ...followed] }
}

/** The last step of the way back, if it leads to a page. It can only ask for that page, whoever has edited it. */
export function findWayBack(source: LinkSource, steps: readonly string[]): PageAddress | undefined {
  const step = steps.at(-1) ?? ''
  const place = findPlace(source.exchange, step)
  if (!place) return
  const pairs = parseQuery(/\?([^#]*)/.exec(step)?.[1] ?? '').filter(
    ([key]) => key === FORM_FIELD || !(key.startsWith(CONTROL) || key === publicKey(BACK)),
  )
  // All else in the address of a GET form would become its fields.
  if (pairs.some(([key]) => key === FORM_FIELD)) return { ...place, pairs, steps: [] }
  return withSticky(source, { ...place, pairs, steps: steps.slice(0, -1) })
}

/** A way back that would make the URL too long loses its oldest steps, and at last the state of its latest. */
export function toUrl(source: LinkSource, address: PageAddress, isLink: boolean): string {
  const { page, segments, pairs, followed = [] } = address
  const steps = address.steps.slice(-MOST_STEPS)
  const path = source.exchange.urlOfPage(segments, segmentsOfPage(page))
  const state = [...steps.map((step): Pair => [publicKey(BACK), step]), ...pairs]
  const url = withQuery(path, formatQuery(state))
  const shorter = steps.length > 1 ? steps.slice(1) : steps.map((step) => step.replace(/\?.*/, ''))
  if (url.length > source.runtime.limits.urlLength && shorter.join() !== steps.join())
    return toUrl(source, { ...address, steps: shorter }, isLink)
  if (!isLink || !followed.length) return url
  return withQuery(path, formatQuery([...state, ...followed.map((name): Pair => [FOLLOW_KEY, name])]))
}

/** The login page, with the present page in the state `query` as the way back. */
export function toLoginUrl(source: LinkSource, page: PageDefinition, query: string): string {
  const given = parseQuery(query)
  const earlier = given.filter(([key]) => key === publicKey(BACK)).map(([, step]) => step)
  const here = withQuery(
    toInnerPath(source.exchange.segments),
    formatQuery(given.filter(([key]) => key !== publicKey(BACK))),
  )
  const pairs = given.filter(([key]) => stickyNamesOf(source).some(([name]) => key === publicKey(name)))
  return toUrl(source, { page, segments: segmentsOfPage(page), pairs, steps: [...earlier, here] }, false)
}
