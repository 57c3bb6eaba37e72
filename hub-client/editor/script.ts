// The entry point of the script that an editable page loads.
import { EDITOR_WINDOW } from '../../hub-protocol/messages.js'
import { findOwnPage } from '../api/page-model.js'
import { Manners } from '../live/manners.js'
import { rearrange } from './rearrange.js'

const { nonce, dataset } = document.currentScript as HTMLScriptElement
const page = findOwnPage()
const manners = new Manners(new AbortController().signal)

page?.replyListeners.push(({ page: description, layout, messages }) => {
  const isOwnEdit = messages?.some(({ window }) => window === EDITOR_WINDOW)
  // Someone else's edit takes no typed text away.
  if (description && layout) rearrange(page, description, layout, (window) => !isOwnEdit && manners.holdsInput(window))
})

let drag: HTMLScriptElement | undefined

/** Without it, the buttons still do everything. */
function loadDragAndDrop(): void {
  if (drag?.isConnected || !document.querySelector('.portal-editor')) return
  drag = Object.assign(document.createElement('script'), { src: dataset.drag, nonce, onerror: () => drag?.remove() })
  document.head.append(drag)
}

for (const type of ['DOMContentLoaded', 'portlet:updated']) addEventListener(type, loadDragAndDrop)
