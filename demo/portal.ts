import { readFile } from 'node:fs/promises'
import { createPortal } from 'portlet-hub/server'
import { database } from './data/database.js'
import { LANGUAGES } from './data/language.js'
import { accountHooks } from './host/accounts.js'
import { template, themeMessages } from './host/template.js'
import { pages } from './pages.js'
import { portlets } from './portlets/index.js'

declare module 'portlet-hub/server' {
  interface PortletEvents {
    'cart.add': { sku: string; quantity: number }
    'order.placed': { id: string }
  }
}

const readClient = (path: string): Promise<Uint8Array | undefined> =>
  readFile(`${import.meta.dirname}/clients/${path}`).catch(() => undefined)

export const portal = createPortal({
  applications: [{ name: 'greenhouse', portlets, files: readClient }],
  pages,
  windows: { account: 'account' },
  header: ['account'],
  template,
  stylesheets: [import.meta.resolve('./styles/site.css')],
  store: database.store,
  broker: database.broker,
  storedPages: '/pages',
  locales: LANGUAGES,
  locale: (c) => c.get('language'),
  messages: themeMessages,
  authenticate: '/login',
  ...accountHooks,
})
