import { atom, type ReadableAtom } from 'nanostores'
import { connect, type Hub, type PortletInit } from 'portlet-hub'
import type { CartSummary } from '../data/cart.js'
import type { Category } from '../portlets/categories.js'
import { router } from './router.js'

/** What the components need of the portal's shop page. */
export interface Shop {
  hub: Hub
  filters: PortletInit
  categories: Category[]
  cart: PortletInit
  $cart: ReadableAtom<CartSummary>
}

export async function openShop(): Promise<Shop> {
  const hub = await connect('/shop', { history: router })
  const filters = await hub.register('categories')
  const response = await fetch(await filters.createResourceUrl(null, filters.constants.FULL))

  const cart = await hub.register('cart')
  const $cart = atom<CartSummary>({ lines: [], count: 0, total: '' })
  cart.addEventListener('portlet.onStateChange', (_type, _state, renderData) => {
    if (renderData) $cart.set(JSON.parse(renderData.content))
  })

  return { hub, filters, categories: await response.json(), cart, $cart }
}
