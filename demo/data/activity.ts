import { setMaxListeners } from 'node:events'

export interface Activity {
  id: string
  time: number
  kind: 'opened' | 'order' | 'question' | 'note'
  values: Record<string, string>
}

const KEPT = 6

/** In this process's memory, the newest first. Several servers would share it through LISTEN and NOTIFY. */
export const recentActivity: Activity[] = []

const changes = new EventTarget()
// Each open dashboard is a listener.
setMaxListeners(0, changes)

export function announce(kind: Activity['kind'], values: Activity['values'] = {}): void {
  recentActivity.unshift({ id: crypto.randomUUID(), time: Date.now(), kind, values })
  recentActivity.splice(KEPT)
  changes.dispatchEvent(new Event('change'))
}

export function onActivity(listener: () => void, signal: AbortSignal): void {
  changes.addEventListener('change', listener, { signal })
}

announce('opened')
