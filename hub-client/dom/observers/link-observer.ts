import { PortalLink } from '../../transport/portal-link.js'
import { attribute, closest } from '../support/elements.js'
import { isPortalPage, toPageUrl } from '../support/urls.js'
import { claim, isOurs, listenLast, opensHere, type Scene, wantsReplace } from './claim.js'
import { navigate } from './navigation.js'

/** True if it is a window's own link, and the hub has taken it. */
function follow(scene: Scene, anchor: Element, href: string): boolean {
  const url = toPageUrl(scene.page, href)
  const link = url && new PortalLink(scene.page.windows, url.search)
  const window = link?.kind === 'render' && claim(scene, link, attribute(anchor, 'target'), [anchor])
  if (window && url)
    navigate(scene, window, {
      source: anchor,
      url,
      replace: wantsReplace(anchor),
      change: (state) => link.follow(state),
    })
  return !!window
}

/** True if an app's router has taken a link to another page, or the hub has gone there with no history entry. */
function leave(scene: Scene, anchor: Element, href: string): boolean {
  const { page } = scene
  if (!isOurs(scene, anchor) || !opensHere(attribute(anchor, 'target')) || !URL.canParse(href, document.baseURI))
    return false
  const url = new URL(href, document.baseURI)
  const root = new URL(`${page.description.portalUrl}/`, new URL(page.description.url, location.href))
  const isPage =
    `${url.origin}${url.pathname}/`.startsWith(root.href) &&
    new PortalLink(page.windows, url.search).kind !== 'resource'
  if (isPage && !closest(anchor, '[data-portlet-reload]') && page.handOver?.(url.href, 'link')) return true
  if (!wantsReplace(anchor)) return false
  location.replace(url)
  return true
}

/** Sends the links of windows that have no client through the hub. */
export function observeLinks(scene: Scene): void {
  const { page } = scene
  const onClick = (event: MouseEvent): void => {
    const anchor = closest(event.composedPath()[0] as Node, 'a,area')
    if (!anchor) return
    // An SVG link has neither of the properties, and may have the older attribute.
    const href = attribute(anchor, 'href') || attribute(anchor, 'xlink:href')
    // If another script has emptied the query, a link within the document would look like Back to the default state.
    if (href[0] === '#' && isPortalPage(page)) page.address?.write(page.state, { replace: true })
    if (event.defaultPrevented || event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)
      return
    if (!/^[^#]/.test(href) || anchor.hasAttribute('download') || anchor.isContentEditable) return
    if (follow(scene, anchor, href) || leave(scene, anchor, href)) event.preventDefault()
  }
  listenLast('click', onClick, scene.signal)
}
