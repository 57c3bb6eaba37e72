import { PortalLink } from '../../transport/portal-link.js'
import { attribute, closest } from '../support/elements.js'
import { isPortalPage, toPageUrl } from '../support/urls.js'
import { claim, listenLast, type Scene } from './claim.js'
import { navigate } from './navigation.js'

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
    const url =
      /^[^#]/.test(href) && !anchor.hasAttribute('download') && !anchor.isContentEditable && toPageUrl(page, href)
    if (!url) return
    const link = new PortalLink(page.windows, url.search)
    const window = link.kind === 'render' && claim(scene, link, attribute(anchor, 'target'), [anchor])
    if (!window) return
    event.preventDefault()
    navigate(scene, window, { source: anchor, url, change: (state) => link.follow(state) })
  }
  listenLast('click', onClick, scene.signal)
}
