// The entry point of the script that follows "Edit page".
import { findOwnPage } from '../api/page-model.js'
import { rearrange } from './rearrange.js'

const { nonce, dataset } = document.currentScript as HTMLScriptElement
const page = findOwnPage()
page?.replyListeners.push(
  ({ page: description, layout }) => description && layout && rearrange(page, description, layout),
)

let drag: HTMLScriptElement | undefined

/** Without it, the buttons still do everything. */
function loadDragAndDrop(): void {
  if (drag?.isConnected || !document.querySelector('.portal-editor')) return
  drag = Object.assign(document.createElement('script'), { src: dataset.drag, nonce, onerror: () => drag?.remove() })
  document.head.append(drag)
}

loadDragAndDrop()
addEventListener('portlet:updated', loadDragAndDrop)
