import { POP_UP } from '../../../hub-protocol/page-state.js'
import { focusedElement, isInside } from '../support/elements.js'
import { move } from '../update/replace.js'

export const dialogOf = (frame: Element): HTMLDialogElement | undefined =>
  frame.parentElement?.matches('dialog.portlet-dialog') ? (frame.parentElement as HTMLDialogElement) : undefined

function open(frame: HTMLElement): void {
  let dialog = dialogOf(frame)
  if (!dialog) {
    dialog = Object.assign(document.createElement('dialog'), { className: 'portlet-dialog' })
    frame.before(dialog)
    move(frame, dialog, null)
  }
  dialog.ariaLabel = frame.ariaLabel
  if (dialog.matches(':modal')) return
  const focused = focusedElement()
  dialog.open = false
  dialog.showModal()
  const wanted = frame.querySelector<HTMLElement>('[autofocus]') ?? (isInside(focused, frame) ? focused : frame)
  wanted.focus()
}

/** Closing gives the focus back to where it was before, if that is still there. */
export function closePopUp(frame: HTMLElement): void {
  const dialog = dialogOf(frame)
  if (!dialog) return
  move(frame, dialog.parentNode as ParentNode, dialog)
  dialog.close()
  dialog.remove()
  if (focusedElement() === document.body) frame.focus({ preventScroll: true })
}

/** Puts a frame into a modal dialog, or takes it out, as its window state says. */
export function showPopUp(frame: HTMLElement): void {
  if (frame.dataset.windowState === POP_UP) open(frame)
  else closePopUp(frame)
}
