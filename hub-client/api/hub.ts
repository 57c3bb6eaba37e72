import { isKind, toText } from '../../hub-protocol/checks.js'
import type { Page } from '../model/page.js'
import type { Hub } from '../support/types.js'
import { Client } from './client.js'
import { PAGE_MODEL, type PageHub } from './page-model.js'
import { createPortletInit, withArity } from './portlet-init.js'

/** Checks the arguments at once, and leaves all else to the promise. */
export const toRegister = (register: Hub['register']): Hub['register'] =>
  withArity('a window id', 1, 1, (id) => register(toText(id, 'A window id')))

/** The public face of a page. */
export function toHub(page: Page, onDestroy: (() => void) | null = null): PageHub {
  // `window.event` is unset inside a shadow tree, and the window hears nothing of a detached form, so it takes both.
  let lastEvent: Event | undefined
  const lifetime = new AbortController()
  const watch = (target: Partial<EventTarget>): void => {
    for (const type of ['click', 'submit']) {
      target.addEventListener?.(type, remember, { capture: true, signal: lifetime.signal })
    }
  }
  const remember = (event: Event): void => {
    lastEvent = event
    // A submit event never leaves its shadow tree, but the click that leads to it does.
    for (const node of event.composedPath()) if (isKind(node, 'ShadowRoot')) watch(node)
  }
  const currentEvent = (): Event | undefined => (lastEvent?.eventPhase ? lastEvent : globalThis.event)
  watch(globalThis)
  lifetime.signal.onabort = onDestroy

  return {
    [PAGE_MODEL]: page,
    get windows() {
      return [...page.windows.keys()]
    },
    $busy: page.operations.$busy,
    whenIdle: page.operations.whenIdle,
    register: toRegister(async (id) => {
      page.windowOf(id)
      // Before the wait, while the calling script can still be told.
      const client = new Client(page, id)
      await page.ready(id)
      return createPortletInit(client, currentEvent)
    }),
    destroy() {
      page.destroy()
      lifetime.abort()
    },
  }
}
