// What people have done to a page is a layer of changes over the windows that the code gives it, and not a copy of those.
import type { Column } from '../../../hub-protocol/messages.js'
import { toRows } from '../../definitions/checks/page.js'
import type { Layout, WindowDefinition } from '../../definitions/page.js'
import type { PortletDefinition } from '../../definitions/portlet.js'

/** One user's changes, or the administrators'. It is stored data: see docs/formats.md before changing it. */
export interface Layer {
  added?: [id: string, portlet: string][]
  /** The number in the id of the window that was added last. */
  serial?: number
  removed?: string[]
  /** Windows that the users above this layer can't move or remove. */
  locked?: string[]
  /** Where the windows were at the last move. */
  rows?: Column[][]
}

/** A page's windows for all roles, and their places. Unlike those of a `VisiblePage`, its columns may be empty. */
export interface Arrangement {
  windows: ReadonlyMap<string, WindowDefinition>
  rows: Column[][]
  locked: ReadonlySet<string>
}

export type Rows = { windows: string[]; width: number }[][]

export const copyRows = (rows: Column[][], keeps: (id: string) => boolean): Rows =>
  rows.map((row) => row.map(({ windows, width }) => ({ width, windows: windows.filter(keeps) })))

export const idsIn = (rows: Column[][]): string[] => rows.flat().flatMap(({ windows }) => windows)

/** The windows that the layout leaves out share a last row, but for those in the site's header. */
export function arrangeInCode(
  windows: Arrangement['windows'],
  layout: Layout,
  header: readonly string[] = [],
): Arrangement {
  const unplaced = new Set([...windows.keys()].filter((id) => !header.includes(id)))
  const rows = copyRows(toRows(layout), (id) => unplaced.delete(id)).filter((row) => row.length)
  if (unplaced.size || !rows.length) rows.push([{ windows: [...unplaced], width: 1 }])
  return { windows, rows, locked: new Set([...windows].flatMap(([id, { locked }]) => (locked ? id : []))) }
}

const nearest = <T>(items: T[], index: number): T => items[Math.min(index, items.length - 1)] as T

/** A window that the layer doesn't know of, or may not move, goes as near as can be to its place in the one below. */
function placeWindows(below: Arrangement, layer: Layer, ids: ReadonlySet<string>): Rows {
  const unplaced = new Set(ids)
  const rows = copyRows(layer.rows ?? below.rows, (id) => !(layer.rows && below.locked.has(id)) && unplaced.delete(id))
  for (const [rowAt, row] of below.rows.entries()) {
    for (const [columnAt, { windows }] of row.entries()) {
      const column = nearest(nearest(rows, rowAt), columnAt)
      for (const [index, id] of windows.entries()) if (unplaced.delete(id)) column.windows.splice(index, 0, id)
    }
  }
  nearest(nearest(rows, rows.length), 0).windows.push(...unplaced)
  return rows
}

/** An added window whose portlet is no longer on offer is left out, and is back when that is. */
export function applyLayer(
  below: Arrangement,
  layer: Layer,
  findPortlet: (name: string) => PortletDefinition | undefined,
): Arrangement {
  const windows = new Map([...below.windows].filter(([id]) => below.locked.has(id) || !layer.removed?.includes(id)))
  for (const [id, name] of layer.added ?? []) {
    const portlet = findPortlet(name)
    if (portlet && !below.windows.has(id)) windows.set(id, { portlet })
  }
  return {
    windows,
    rows: placeWindows(below, layer, new Set(windows.keys())),
    locked: new Set([...below.locked, ...(layer.locked ?? [])]),
  }
}
