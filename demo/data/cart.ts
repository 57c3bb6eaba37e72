import { formatPrice, translate } from './language.js'
import { findProduct } from './products.js'

/** By SKU. */
export type Quantities = Record<string, number>

export interface CartSummary {
  lines: { sku: string; name: string; quantity: number; price: string }[]
  count: number
  total: string
}

export function summarize(quantities: Quantities, locale: string): CartSummary {
  const lines: CartSummary['lines'] = []
  let count = 0
  let cents = 0
  for (const [sku, quantity] of Object.entries(quantities)) {
    const product = findProduct(sku)
    if (!product) continue
    const price = formatPrice(product.cents * quantity, locale)
    lines.push({ sku, name: translate(product.name, locale), quantity, price })
    count += quantity
    cents += product.cents * quantity
  }
  return { lines, count, total: formatPrice(cents, locale) }
}
