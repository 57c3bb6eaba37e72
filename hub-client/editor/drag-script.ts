// The entry point of the script that an open editor loads.
import Sortable, { type SortableEvent } from 'sortablejs'
import { all } from '../dom/support/elements.js'

/** Sends a drop as the editor's buttons send their edits. The card returns to its place if that fails. */
function sendDrop({ item, from, to, oldIndex = 0, newIndex }: SortableEvent): void {
  const form = to.closest('form')
  if (!form || (from === to && oldIndex === newIndex)) return
  const values = {
    drop: item.dataset.window,
    column: to.dataset.column,
    before: (item.nextElementSibling as HTMLElement | null)?.dataset.window,
  }
  const inputs = Object.entries(values).map(([name, value = '']) =>
    Object.assign(document.createElement('input'), { type: 'hidden', name, value }),
  )
  form.append(...inputs)
  form.requestSubmit()
  for (const input of inputs) input.remove()

  const answered = new AbortController()
  const frame = form.closest('[data-portlet-window]')
  frame?.addEventListener('portlet:updated', () => answered.abort(), { signal: answered.signal })
  frame?.addEventListener(
    'portlet:failed',
    () => {
      answered.abort()
      item.remove()
      from.insertBefore(item, from.children[oldIndex] ?? null)
    },
    { signal: answered.signal },
  )
}

function enableDragging(): void {
  for (const column of all(document, '.portal-editor-model [data-column]')) {
    column.dataset.draggable = ''
    if (Sortable.get(column)) continue
    // The fallback follows the pointer, and so works the same for a mouse, a finger and a pen.
    Sortable.create(column, {
      group: 'windows',
      handle: '.portal-editor-name',
      filter: '[data-locked]',
      forceFallback: true,
      onEnd: sendDrop,
    })
  }
}

enableDragging()
addEventListener('portlet:updated', enableDragging)
