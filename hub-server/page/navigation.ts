import { type LinkSource, segmentsOfPage, toUrl, withSticky } from '../container/request/page-address.js'
import { pageId } from '../definitions/checks/page.js'
import { localize } from '../definitions/localize.js'
import type { NavigationItem, PageDefinition } from '../definitions/page.js'
import type { User } from '../definitions/values.js'

export const titleOf = (page: PageDefinition, locale: string): string =>
  localize(page.title, locale) ?? page.id ?? page.path

/** The pages that the user may open. One that isn't listed takes the pages below it along. */
export function navigationOf(source: LinkSource & { user: User | undefined; locale: string }): NavigationItem[] {
  const { exchange, user, locale } = source
  const { site } = exchange
  const [current, ...above] = site.trailOf(site.findPage(source.page?.id))
  const listed = site.contents.pages.filter(
    (page) => !page.hidden && !page.path.includes('/:') && site.mayOpen(page, user),
  )

  const toItem = (page: PageDefinition): NavigationItem => {
    const segments = segmentsOfPage(page)
    const item: NavigationItem = {
      title: titleOf(page, locale),
      url: source.runtime.options.stickyParameters
        ? toUrl(source, withSticky(source, { page, segments, pairs: [], steps: [] }), true)
        : exchange.urlOfPage(segments),
      current: page === current,
    }
    const children = below(pageId(page))
    if (children.length) item.children = children
    if (above.includes(page)) item.containsCurrent = true
    return item
  }
  const below = (id: string | undefined): NavigationItem[] => listed.filter(({ parent }) => parent === id).map(toItem)
  return below(undefined)
}
