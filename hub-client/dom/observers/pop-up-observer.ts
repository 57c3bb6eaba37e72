import { Client } from '../../api/client.js'
import { ignore } from '../../support/errors.js'
import { closePopUp, dialogOf } from '../windows/pop-up.js'
import type { Scene } from './claim.js'

/** A pop-up that the user closes by Escape, or a form by `method="dialog"`, goes back to the normal state. */
export function observePopUps({ page, windows, signal }: Scene): void {
  const onClose = ({ target }: Event): void => {
    const window = windows.around((target as Element).firstElementChild)
    const frame = window?.frame
    if (!frame || dialogOf(frame) !== target || dialogOf(frame)?.open) return
    closePopUp(frame)
    frame.dataset.windowState = 'normal'
    new Client(page, window.id).updateState((state) => state.setWindowState('normal')).catch(ignore)
  }
  addEventListener('close', onClose, { capture: true, signal })
}
