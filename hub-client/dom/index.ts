import { assert } from '../../hub-protocol/checks.js'
import { FRAME_ELEMENT } from '../../hub-protocol/messages.js'
import { ignore } from '../errors.js'
import { PAGE_MODEL, type PageHub } from '../hub.js'
import type { Hub } from '../types.js'
import { frameOf, parse } from './elements.js'
import { attachView } from './view.js'
import type { LazyMorph } from './windows.js'

/** morphlex needs a DOM as soon as it is imported, and apps that render on the server import this module there too. */
const loadMorph: LazyMorph = async () => (await import('./morph-window.js')).morphWindow

export interface Enhancer {
  /**
   * Shows a window's server markup, without its title bar, inside an element of the app, and keeps it up to date.
   * Returns the function that takes it out again.
   */
  mount(id: string, element: Element): () => void
  /** Leaves links and forms to the browser again. `hub.destroy()` does so too. */
  stop(): void
}

/**
 * Sends the links and forms of windows that have no client through the hub, and refreshes those windows in place.
 * A portal page has done so already, and a second call does no harm.
 *
 * @example
 * const hub = await connect('/portal/shop')
 * const unmount = enhance(hub).mount('catalog', document.querySelector('#catalog'))
 */
export function enhance(hub: Hub): Enhancer {
  const page = (hub as PageHub | undefined)?.[PAGE_MODEL]
  assert(page, 'Expected a hub from createHub() or await connect(url)')
  attachView(page, loadMorph)
  return {
    stop: () => page.view?.stop(),
    mount(id, element) {
      assert(page.windows.has(id), `This page has no window "${id}": use one of ${hub.windows.join(', ')}`)
      assert(
        element instanceof Element && document.contains(element),
        `Expected an element in the document and outside any shadow tree, to show window "${id}" in`,
      )
      assert(!frameOf(id), `Window "${id}" is in the document already: unmount it first`)
      // The alert is there for a first request that fails.
      const frame = parse('<section><p class="portlet-alert" role="alert"></p></section>').firstChild as HTMLElement
      frame.id = FRAME_ELEMENT + id
      element.append(frame)
      // Portlet clients in the markup look for the hub where a portal page has it.
      const scope = globalThis as { portlet?: object }
      if (!page.description.stamp) scope.portlet = Object.assign(scope.portlet ?? {}, { register: hub.register })
      attachView(page, loadMorph).refresh(id).catch(ignore)
      return () => frame.remove()
    },
  }
}
