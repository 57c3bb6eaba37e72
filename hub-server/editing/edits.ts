// Each edit says what to do, and not what the page should be afterwards. So it can be made on whatever is stored by then.
import { copyRows, idsIn, type Layer } from '../container/deployment/arrangement.js'
import type { Board } from './board.js'
import { Declined } from './texts.js'

/** The columns that a page can be given, by their widths. */
export const COLUMN_CHOICES = ['1', '1-1', '2-1', '1-2', '1-1-1'] as const

/** The numbers then start again, which bounds what removed windows can leave in the store. */
const MOST_SERIALS = 1000

export type Direction = 'up' | 'down' | 'previous' | 'next'

const without = (ids: string[] | undefined, id: string): string[] => ids?.filter((each) => each !== id) ?? []

function assertFree(board: Board, id: string): void {
  if (board.titleOf(id) === undefined) throw new Declined('editor.gone')
  if (board.isLocked(id)) throw new Declined('editor.isLocked')
}

/** A new window must not find the settings of a removed one, so its number is new. */
function withNewWindow({ editing }: Board, layer: Layer, reference: string): Layer {
  const { added = [] } = layer
  const stem = reference.replace(/.*\//, '').replace(/\W/g, '_').replace(/^\d/, '_$&').slice(0, 40)
  for (let serial = ((layer.serial ?? 0) % MOST_SERIALS) + 1; ; serial++) {
    const id = `${stem}_${editing.isOwn ? 'u' : 'a'}${serial}`
    const isTaken = editing.below.windows.has(id) || added.some(([taken]) => taken === id)
    if (!isTaken) return { ...layer, serial, added: [...added, [id, reference]] }
  }
}

export function add(board: Board, key: string): Layer {
  const { layer, arranged, request } = board
  if (!board.offers.some((offer) => offer.key === key)) throw new Declined('editor.notOffered')
  const name = key.slice(key.indexOf(':') + 1)
  if (key.startsWith('window:')) return { ...layer, removed: without(layer.removed, name) }
  const limit = request.runtime.limits.addedWindows
  const all = layer.added ?? []
  // Windows whose portlets have gone can't be seen, and so can't be removed to make room.
  const added = all.length < limit ? all : all.filter(([id]) => arranged.windows.has(id))
  if (added.length >= limit) throw new Declined('editor.full', { limit })
  return withNewWindow(board, { ...layer, added }, name)
}

export function remove(board: Board, id: string): Layer {
  assertFree(board, id)
  const { layer, editing } = board
  return {
    ...layer,
    added: layer.added?.filter(([each]) => each !== id),
    removed: editing.below.windows.has(id) ? [...without(layer.removed, id), id] : layer.removed,
    locked: layer.locked && without(layer.locked, id),
    rows: layer.rows && copyRows(layer.rows, (each) => each !== id),
  }
}

/** `columnAt` counts through all rows. Without `before`, the window ends the column. */
export function move(board: Board, id: string, columnAt: number, before?: string): Layer {
  assertFree(board, id)
  const rows = copyRows(board.arranged.rows, (each) => each !== id)
  const windows = rows.flat()[columnAt]?.windows
  if (!windows || (before && !windows.includes(before))) throw new Declined('editor.changed')
  windows.splice(before ? windows.indexOf(before) : windows.length, 0, id)
  return { ...board.layer, rows }
}

/** Locked windows keep their places, so a window steps over them. */
export function step(board: Board, id: string, direction: Direction): Layer {
  assertFree(board, id)
  const columns = board.rows.flat()
  const columnAt = columns.findIndex(({ windows }) => windows.includes(id))
  if (direction === 'previous' || direction === 'next') {
    const target = columnAt + (direction === 'next' ? 1 : -1)
    return columns[target] ? move(board, id, target) : board.layer
  }
  const free = columns[columnAt]?.windows.filter((each) => !board.isLocked(each)) ?? []
  const index = free.indexOf(id)
  if (direction === 'down') return move(board, id, columnAt, free[index + 2])
  return index ? move(board, id, columnAt, free[index - 1]) : board.layer
}

/** The page becomes one row. Each window stays in its column, or goes to the last. */
export function chooseColumns({ layer, arranged }: Board, choice: string): Layer {
  if (!COLUMN_CHOICES.includes(choice as never)) throw new Declined('editor.notOffered')
  const widths = choice.split('-').map(Number)
  const columns = widths.map((width, at) => {
    const isLast = at === widths.length - 1
    return { width, windows: idsIn(arranged.rows.map((row) => row.slice(at, isLast ? undefined : at + 1))) }
  })
  return { ...layer, rows: [columns] }
}

export function setLock(board: Board, id: string, isLocked: boolean): Layer {
  assertFree(board, id)
  if (board.editing.isOwn) throw new Declined('editor.notOffered')
  return { ...board.layer, locked: [...without(board.layer.locked, id), ...(isLocked ? [id] : [])] }
}

/** It would undo an edit that its user hasn't seen. */
export function reset(board: Board, version: string): Layer {
  if (version !== board.version) throw new Declined('editor.changed')
  return { serial: board.layer.serial }
}
