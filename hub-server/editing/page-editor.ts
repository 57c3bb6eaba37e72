import { EDITOR_WINDOW } from '../../hub-protocol/messages.js'
import { Context } from '../container/context/context.js'
import { forgetWindows } from '../container/context/preferences.js'
import type { Layer } from '../container/deployment/arrangement.js'
import { changeDocument } from '../container/records/document-record.js'
import type { ActionContext } from '../definitions/contexts.js'
import { definePortlet } from '../definitions/portlet.js'
import { HttpError } from '../support/http-error.js'
import { Board } from './board.js'
import { editorLink, editorPanel } from './editor-markup.js'
import { add, chooseColumns, move, remove, reset, setLock, step } from './edits.js'
import { Declined, text } from './texts.js'

type Edit = (board: Board, value: string, c: ActionContext) => Layer

/** By the name of the button. */
const EDITS: Readonly<Record<string, Edit>> = {
  add,
  remove,
  reset,
  columns: chooseColumns,
  lock: (board, id) => setLock(board, id, true),
  unlock: (board, id) => setLock(board, id, false),
  up: (board, id) => step(board, id, 'up'),
  down: (board, id) => step(board, id, 'down'),
  previous: (board, id) => step(board, id, 'previous'),
  next: (board, id) => step(board, id, 'next'),
  drop: (board, id, { parameters }) =>
    move(board, id, Number(parameters.getValue('column')), parameters.getValue('before', '')),
}

/** Says what has happened, for those who can't see it. */
function describeEdit(c: ActionContext, name: string, value: string, before: Board, after: Board): string {
  if (name === 'add')
    return text(c, 'editor.added', { title: before.offers.find(({ key }) => key === value)?.title ?? '' })
  if (name === 'remove') return text(c, 'editor.removed', { title: before.titleOf(value) ?? '' })
  const columns = after.rows.flat()
  const column = columns.find(({ windows }) => windows.includes(value))
  if (!column || /lock|columns|reset/.test(name)) return text(c, 'editor.saved')
  return text(c, 'editor.moved', {
    title: after.titleOf(value) ?? '',
    column: columns.indexOf(column) + 1,
    place: column.windows.indexOf(value) + 1,
  })
}

/** A window of the page's own keeps its preferences, since it can be put back. */
async function forgetRemoved({ request, editing, layer }: Board, { added = [] }: Layer): Promise<void> {
  const gone = layer.added?.flatMap(([id]) => (added.some(([kept]) => kept === id) ? [] : id)) ?? []
  const record = editing.isOwn ? request.userRecord : request.pageRecord
  if (record) await forgetWindows(record, gone)
}

async function edit(c: ActionContext): Promise<void> {
  const request = Context.requestOf(c)
  const [name, change] = Object.entries(EDITS).find(([each]) => c.parameters.getValues(each)) ?? []
  if (!name || !change) throw new HttpError(400, `An edit needs one of the fields ${Object.keys(EDITS).join(', ')}`)
  const value = c.parameters.getValue(name, '')
  let before = new Board(request)
  try {
    const layer = await changeDocument<Layer>(request.records, before.editing.recordId, (stored = {}) => {
      before = new Board(request, stored)
      return change(before, value, c)
    })
    await forgetRemoved(before, layer)
    c.flash(describeEdit(c, name, value, before, new Board(request, layer)), 'success')
  } catch (error) {
    if (!(error instanceof Declined)) throw error
    c.flash(text(c, error.key, error.values), 'error')
  }
}

/** An edit is an action like any other: it is checked for its origin, takes its turn, and runs once. */
export const pageEditor = definePortlet({
  name: EDITOR_WINDOW,
  head: (c) => c.setTitle(text(c, 'editor.open')),
  render: (c) => (c.state.getValue('edit') ? editorPanel(c, new Board(Context.requestOf(c))) : editorLink(c)),
  action(c) {
    const layer = c.parameters.getValue('open')
    if (layer === undefined) return edit(c)
    c.state.parameters = layer ? { edit: [layer] } : {}
  },
})
