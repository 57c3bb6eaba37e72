import { assert } from '../../hub-protocol/checks.js'
import { FRAME_ELEMENT } from '../../hub-protocol/messages.js'
import { type MountedFrame, register, versionsDiffer } from '../api/document-hub.js'
import { PAGE_MODEL, type PageHub } from '../api/page-model.js'
import { ignore } from '../support/errors.js'
import type { Hub, HubError } from '../support/types.js'
import { VERSION } from '../support/version.js'
import { attachView } from './view.js'
import { emptyAlert, findFrame } from './windows/frames.js'

/** An event of a window's frame. It bubbles, and `detail.id` is the window's id. */
type WindowEvent<Detail = unknown> = CustomEvent<{ id: string } & Detail>

declare global {
  interface GlobalEventHandlersEventMap {
    /** The link or form `source` is about to be sent. `preventDefault()` drops it. */
    'portlet:before-request': WindowEvent<{ source: Element; url: string }>
    /** The window is about to get the content of `fresh`. */
    'portlet:before-update': WindowEvent<{ fresh: HTMLElement }>
    /** The window has new markup, and its scripts have run. */
    'portlet:updated': WindowEvent
    'portlet:failed': WindowEvent<{ error: HubError }>
  }
}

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
  if (page.version !== VERSION) throw new Error(versionsDiffer(page))
  attachView(page)
  return {
    stop: () => page.view?.stop(),
    mount(id, element) {
      assert(page.windows.has(id), `This page has no window "${id}": use one of ${hub.windows.join(', ')}`)
      assert(
        element instanceof Element && document.contains(element),
        `Expected an element in the document and outside any shadow tree, to show window "${id}" in`,
      )
      assert(!findFrame(page, id), `Window "${id}" is in the document already: unmount it first`)
      const frame: MountedFrame = document.createElement('section')
      frame.append(emptyAlert())
      frame.id = FRAME_ELEMENT + id
      frame.dataset.portletWindow = id
      frame[PAGE_MODEL] = { hub }
      element.append(frame)
      // Portlet clients in the markup look for the hub where a portal page has it.
      const scope = globalThis as { portlet?: object }
      scope.portlet = Object.assign(scope.portlet ?? {}, { register })
      const view = attachView(page)
      view.refresh(id).catch(ignore)
      return () => {
        if ((findFrame(page, id) ?? frame) === frame) view.remove(id, frame)
        frame.remove()
      }
    },
  }
}
