import type { RenderState } from '../../../hub-protocol/render-state.js'
import { all } from '../support/elements.js'
import { rescueFocus } from '../work/focus.js'

/** Makes the title bar of a window with a client follow its state, with no request. */
export function showModeAndState(frame: HTMLElement, { portletMode, windowState }: RenderState): void {
  Object.assign(frame.dataset, { portletMode, windowState })
  for (const control of all(frame, '.portlet-controls a')) {
    control.hidden = control.dataset.mode === portletMode || control.dataset.state === windowState
  }
  rescueFocus(frame)
}
