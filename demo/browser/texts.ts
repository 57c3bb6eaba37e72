const en = {
  introduction: 'A Preact app with its own router, over the same portlets as the shop.',
  pages: 'Pages',
  browse: 'Browse',
  cart: 'Cart',
  clinic: 'Plant clinic',
  catalog: 'Catalogue',
  search: 'Search as you type',
  leave: 'Back to the site',
  emptyCart: 'Your cart is empty.',
  remove: 'Remove',
  order: 'Order',
  notFound: 'The app has no such page.',
}

const de: typeof en = {
  introduction: 'Eine Preact-App mit eigenem Router, über denselben Portlets wie der Laden.',
  pages: 'Seiten',
  browse: 'Stöbern',
  cart: 'Warenkorb',
  clinic: 'Pflanzenklinik',
  catalog: 'Sortiment',
  search: 'Suche beim Tippen',
  leave: 'Zurück zur Website',
  emptyCart: 'Ihr Warenkorb ist leer.',
  remove: 'Entfernen',
  order: 'Bestellen',
  notFound: 'Diese Seite gibt es in der App nicht.',
}

export const texts = document.documentElement.lang === 'de' ? de : en
