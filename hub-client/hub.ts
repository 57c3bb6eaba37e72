import { toText } from '../hub-protocol/checks.js'
import type { Page } from './page.js'
import { counted, createPortletInit } from './portlet-init.js'
import type { Hub } from './types.js'

/** Registered, because the hub and `dom` may come from different copies of this package. */
export const PAGE_MODEL: unique symbol = Symbol.for('portlet-hub')

export type PageHub = Hub & { [PAGE_MODEL]: Page }

const SUBMITTING_EVENTS = ['click', 'submit']

/** The public face of a page. */
export function toHub(page: Page, onDestroy?: () => void): PageHub {
  // `window.event` is unset inside a shadow tree, and the window hears nothing of a detached form, so it takes both.
  let lastEvent: Event | undefined
  const remember = (event: Event): void => {
    lastEvent = event
  }
  const currentEvent = (): Event | undefined => (lastEvent?.eventPhase ? lastEvent : globalThis.event)
  for (const type of SUBMITTING_EVENTS) globalThis.addEventListener?.(type, remember, true)

  return {
    [PAGE_MODEL]: page,
    windows: [...page.windows.keys()],
    $busy: page.operations.$busy,
    whenIdle: page.operations.whenIdle,
    register: counted('a window id', 1, 1, (id: string) => {
      const window = page.windows.get(toText(id, 'A window id'))
      return window
        ? page.ready(id).then(() => createPortletInit(page, window, currentEvent))
        : Promise.reject(new Error(`This page has no window "${id}": use the portlet's namespace`))
    }),
    destroy() {
      for (const type of SUBMITTING_EVENTS) globalThis.removeEventListener?.(type, remember, true)
      page.destroy()
      onDestroy?.()
    },
  }
}
