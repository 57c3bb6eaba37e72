import { type Column, EDITOR_WINDOW, type PageDescription, SLOT_ELEMENT } from '../../hub-protocol/messages.js'
import { all } from '../dom/support/elements.js'
import { move } from '../dom/update/replace.js'
import type { DocumentView } from '../dom/view.js'
import type { ShownWindow } from '../dom/windows/shown-window.js'
import type { Page } from '../model/page.js'
import { ignore } from '../support/errors.js'

function createBox(className: string): HTMLElement {
  return Object.assign(document.createElement('div'), { className })
}

/** Holds a new window's place until the reply's markup fills it. */
function createSlot(id: string): HTMLElement {
  const slot = Object.assign(document.createElement('section'), { id: SLOT_ELEMENT + id, className: 'portlet' })
  Object.assign(slot.dataset, { portletWindow: id, portletSlot: '' })
  slot.append(Object.assign(document.createElement('p'), { className: 'portlet-alert', role: 'alert' }))
  return slot
}

/** Their state leaves the address while the hub still knows it for its own. */
function removeWindows(page: Page, view: DocumentView, ids: string[]): void {
  page.state = new Map([...page.state].filter(([owner]) => !ids.includes(owner)))
  page.address?.write(page.state, { replace: true })
  for (const id of ids) {
    const frame = view.windows.get(id)?.frame
    if (frame) view.remove(id, frame)
    frame?.remove()
    page.windows.delete(id)
    page.renderData.delete(id)
  }
}

/** A window that the template has placed outside the layout stays there. */
function layOut(layout: Element, view: DocumentView, rows: Column[][]): void {
  const old = all(layout, ':scope > .portal-row')
  const focused = document.activeElement as HTMLElement | null
  for (const columns of rows) {
    const row = layout.appendChild(createBox('portal-row'))
    for (const { windows, width } of columns) {
      const column = row.appendChild(createBox('portal-column'))
      column.dataset.width = `${width}`
      for (const id of windows) {
        const frame = view.windows.get(id)?.frame ?? createSlot(id)
        if (layout.contains(frame) || !frame.isConnected) move(frame.closest('.portlet-dialog') ?? frame, column, null)
      }
      if (!column.firstChild) column.remove()
    }
    if (!row.firstChild) row.remove()
  }
  for (const row of old) row.remove()
  // Not every browser can move an element with its focus.
  if (focused !== document.activeElement) focused?.focus({ preventScroll: true })
}

/** Comes after the reply has taken effect, and fetches what that hasn't brought. */
function fillIn(view: DocumentView): void {
  for (const { id, frame, isWaiting } of view.windows.all) {
    const isStale =
      frame?.dataset.portletSlot !== undefined || (id === EDITOR_WINDOW && !!frame?.querySelector('.portal-editor'))
    if (isStale && !isWaiting) view.refresh(id).catch(ignore)
  }
}

/** Gives the page other windows, or other places for them. Those that stay keep their elements, and so their input. */
export function rearrange(
  page: Page,
  description: PageDescription,
  rows: Column[][],
  mustStay: (window: ShownWindow) => boolean,
): void {
  const view = page.view as DocumentView | undefined
  const layout = document.querySelector('.portal-layout')
  if (!view || !layout) {
    view?.windows.reload()
    return
  }
  const gone = view.windows.all.filter(({ id }) => !description.windows.some((window) => window.id === id))
  const kept = gone.filter(mustStay).map(({ id }) => id)
  removeWindows(
    page,
    view,
    gone.map(({ id }) => id).filter((id) => !kept.includes(id)),
  )
  for (const window of description.windows) page.windows.set(window.id, window)
  page.description = { ...page.description, ...description, url: page.description.url }
  page.transport.stamp = description.stamp
  view.windows.relist()
  layOut(layout, view, [[{ windows: kept, width: 1 }], ...rows])
  queueMicrotask(() => fillIn(view))
}
