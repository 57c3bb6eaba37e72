import { FRAME_ELEMENT } from '../../hub-protocol/messages.js'

/** Marks an element that a refresh must not touch, such as a chart. */
export const KEPT = '[data-portlet-keep]'

export const frameOf = (id: string): HTMLElement | null => document.getElementById(FRAME_ELEMENT + id)

export const all = <T extends Element = HTMLElement>(root: ParentNode, selector: string): T[] => [
  ...root.querySelectorAll<T>(selector),
]

/** Like `all`, without what is inside kept elements. */
export const allUnkept = <T extends Element = HTMLElement>(root: ParentNode, selector: string): T[] =>
  all<T>(root, selector).filter((element) => !element.closest(KEPT))

/** In a template, scripts stay inert. */
export function parse(markup: string): DocumentFragment {
  const template = document.createElement('template')
  template.innerHTML = markup
  return template.content
}

/** Gives the focus to this frame if a change of window state has hidden the element that has it. */
export function rescueFocus(frame: HTMLElement): void {
  if (!document.activeElement?.getClientRects().length) frame.focus({ preventScroll: true })
}
