import Database from 'libsql'
import type { PortalOptions, PortletDefinition, Store } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { toWindows } from '../../support/endpoint.js'
import { hasPostgres } from '../../support/postgres.js'
import { Visitor } from '../../support/visitor.js'
import { openPortal, spyStore } from '../state/lab.js'
import { open, temporaryFile, usePostgres } from '../stores/databases.js'

export const ACTION = '/?hub-window=a&hub-do=action'

export const newKey = (): string => crypto.randomUUID()

interface Submit {
  key?: string
  /** What the browser's tabs share. */
  mark?: string
  /** Marks a retry. */
  age?: number
  fields?: Record<string, string>
  /** Sends the key alone. */
  asks?: boolean
  query?: string
  signal?: AbortSignal
}

/** A server with the page `/`, and browsers that can send what the hub does. */
export function openServer(parts: Record<string, Partial<PortletDefinition>>, options: Partial<PortalOptions> = {}) {
  const { portal, errors } = openPortal({ pages: [{ path: '/', windows: toWindows(parts) }], ...options })
  const receipts = async (): Promise<string> =>
    (await (await portal.app.request('/?hub-do=connect')).json()).page.receipts

  /** With another browser, it is that browser talking to this server. */
  function browser(who?: string | (Visitor & { receipts?: string })) {
    const visitor = new Visitor(portal.app.request, typeof who === 'string' ? who : undefined)
    if (who instanceof Visitor) Object.assign(visitor, { cookies: who.cookies })
    const self = Object.assign(visitor, {
      receipts: who instanceof Visitor ? who.receipts : undefined,
      async submit({ key = newKey(), mark, age, fields, asks, query = '', signal }: Submit = {}): Promise<any> {
        self.receipts ??= await receipts()
        const body = new URLSearchParams({
          'hub-key': JSON.stringify({ key, browser: mark, receipts: self.receipts, try: 0, age }),
          ...(!asks && { 'hub-call': '{}', ...fields }),
        })
        return (await self.fetch(`${ACTION}&hub-reply=markup${query}`, { method: 'POST', body, signal })).json()
      },
      /** The same browser, as if the next replies never reached it. */
      deaf() {
        const copy = browser()
        for (const [name, value] of self.cookies) copy.cookies.set(name, value)
        return copy
      },
      stamp: async () => /"stamp":"(\w+)"/.exec(await self.text('/'))![1]!,
    })
    return self
  }
  return { portal, errors, browser }
}

export const cart: Partial<PortletDefinition> = {
  async action(c) {
    const skus = c.session.get<string[]>('skus') ?? []
    await new Promise((resume) => setTimeout(resume, 1))
    c.session.set('skus', [...skus, c.parameters.getValue('sku', '')])
  },
  render: (c) => c.session.get<string[]>('skus')?.join() ?? 'empty',
}

/** Called in a `describe`, `use` gives a function that makes the stores of two servers, which hold the same data. */
export const sharedStores: { name: string; skip?: boolean; isDatabase?: boolean; use(): () => Promise<Store[]> }[] = [
  { name: "someone's own store", use: () => async () => Array(2).fill(spyStore()) },
  {
    name: 'SQLite',
    isDatabase: true,
    use: () => async () =>
      Array(2)
        .fill(temporaryFile())
        .map((file) => sqliteStore(new Database(file))),
  },
  {
    name: 'PostgreSQL',
    skip: !hasPostgres,
    isDatabase: true,
    use() {
      const server = usePostgres()
      return async () =>
        Array(2)
          .fill(await server().createDatabase())
          .map((address) => open(address).store)
    },
  },
]
