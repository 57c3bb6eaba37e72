import type { User } from 'portlet-hub/server'
import { records } from './database.js'

/** The portlets that a member may put on their dashboard. */
export const CHOICES = ['feed', 'stock', 'orders', 'cart', 'clinic']

const AT_FIRST = ['feed', 'stock', 'orders']

const dashboards = records<string[]>('dashboard')

export async function readDashboard(user: User | undefined): Promise<string[]> {
  return user ? ((await dashboards.read(user.id)).get('windows') ?? AT_FIRST) : []
}

export async function changeDashboard(user: User | undefined, change: (names: string[]) => string[]): Promise<void> {
  if (!user) return
  const names = change(await readDashboard(user)).filter((name) => CHOICES.includes(name))
  await dashboards.write(user.id, 'windows', [...new Set(names)])
}
