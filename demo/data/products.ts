import { type Text, translate } from './language.js'
import catalogue from './products.json' with { type: 'json' }

export interface Product {
  sku: string
  category: string
  name: Text
  summary: Text
  cents: number
  stock: number
  /** Only seeds have it: the distance between plants in centimetres, and the plants that a packet gives. */
  sowing?: { spacing: number; plants: number }
}

export const CATEGORIES: Record<string, Text> = {
  seeds: { en: 'Seeds', de: 'Saatgut' },
  flowers: { en: 'Flowers', de: 'Blumen' },
  indoor: { en: 'House plants', de: 'Zimmerpflanzen' },
  tools: { en: 'Tools', de: 'Werkzeug' },
}

export const products: Product[] = catalogue

export const findProduct = (sku: string | undefined): Product | undefined =>
  products.find((product) => product.sku === sku)

export function searchProducts(locale: string, query?: string | null, category?: string | null): Product[] {
  const words = (query ?? '').toLowerCase().split(/\s+/)
  return products.filter((product) => {
    const text = `${translate(product.name, locale)} ${translate(product.summary, locale)}`.toLowerCase()
    return (!category || product.category === category) && words.every((word) => text.includes(word))
  })
}
