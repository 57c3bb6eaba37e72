import type { User } from 'portlet-hub/server'
import type { Quantities } from './cart.js'
import { records } from './database.js'

export interface Order {
  id: string
  time: number
  quantities: Quantities
}

const orders = records<Order>('orders')

export async function placeOrder(user: User, quantities: Quantities): Promise<Order> {
  const order = { id: crypto.randomUUID().slice(0, 8).toUpperCase(), time: Date.now(), quantities }
  await orders.write(user.id, order.id, order)
  return order
}

/** The newest first. */
export async function readOrders(user: User): Promise<Order[]> {
  return [...(await orders.read(user.id)).values()].sort((a, b) => b.time - a.time)
}
