import type { ActionContext } from 'portlet-hub/server'
import { records } from './database.js'

export interface Activity {
  id: string
  time: number
  kind: 'order' | 'question' | 'note'
  values: Record<string, string>
}

const KEPT = 6
const activities = records<Activity>('activity')

/** The newest first. */
export async function readActivity(): Promise<Activity[]> {
  return [...(await activities.read('shop')).values()].sort((a, b) => b.time - a.time)
}

export async function announce(c: ActionContext, kind: Activity['kind'], values: Activity['values']): Promise<void> {
  await activities.write('shop', c.actionId, { id: c.actionId, time: Date.now(), kind, values })
  for (const { id } of (await readActivity()).slice(KEPT)) await activities.remove('shop', id)
  c.broadcast('activity')
}
