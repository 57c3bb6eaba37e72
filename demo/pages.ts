import type { PageDefinition, Windows } from 'portlet-hub/server'

/** Each window has its portlet's name as its id. */
const windows = (...names: string[]): Windows => Object.fromEntries(names.map((name) => [name, name]))

export const pages: PageDefinition[] = [
  {
    path: '/shop',
    title: { en: 'Shop', de: 'Laden' },
    home: true,
    windows: windows('search', 'categories', 'catalog', 'clinic', 'cart'),
    layout: [
      [
        { windows: ['search', 'categories'], width: 3 },
        { windows: ['catalog', 'clinic'], width: 8 },
        { windows: ['cart'], width: 4 },
      ],
    ],
  },
  {
    path: '/products/:sku',
    title: { en: 'Product', de: 'Artikel' },
    parent: '/shop',
    windows: windows('product', 'cart'),
    layout: [[{ windows: ['product'], width: 2 }, 'cart']],
  },
  {
    path: '/planner',
    title: { en: 'Planner', de: 'Beetplaner' },
    windows: windows('bed', 'delivery', 'sowing', 'plan', 'cart'),
    layout: [
      [
        { windows: ['bed', 'delivery'], width: 4 },
        { windows: ['sowing', 'plan'], width: 7 },
        { windows: ['cart'], width: 4 },
      ],
    ],
  },
  {
    path: '/dashboard',
    title: { en: 'Dashboard', de: 'Übersicht' },
    roles: ['member'],
    editable: 'user',
    windows: windows('feed', 'stock', 'orders'),
    layout: [[{ windows: ['feed', 'stock'], width: 2 }, 'orders']],
  },
  {
    path: '/admin',
    title: { en: 'Pages', de: 'Seiten' },
    roles: ['admin'],
    windows: { pages: { portlet: 'pageAdmin', titleBar: false } },
  },
  {
    path: '/login',
    title: { en: 'Log in', de: 'Anmelden' },
    hidden: true,
    windows: windows('login'),
  },
]
