// What the manual's fragments take for granted: the usual imports, and the reader's own code.
type Server = typeof import('portlet-hub/server')
type Portlet = import('portlet-hub/server').PortletDefinition
type User = import('portlet-hub/server').User

declare const createPortal: Server['createPortal']
declare const definePortlet: Server['definePortlet']
declare const DefinitionError: Server['DefinitionError']
declare const UnavailableException: Server['UnavailableException']
declare const ValidatorException: Server['ValidatorException']
declare const connect: typeof import('portlet-hub').connect
declare const Hono: typeof import('hono').Hono
declare const html: typeof import('hono/html').html
declare const postgres: typeof import('postgres').default
declare const postgresStore: typeof import('portlet-hub/postgres').postgresStore
declare const secureHeaders: typeof import('hono/secure-headers').secureHeaders
declare const serve: typeof import('@hono/node-server').serve
declare const z: typeof import('zod')

declare const app: import('hono').Hono
declare const hub: import('portlet-hub').AppHub
declare const pages: import('portlet-hub/server').PageDefinition[]
declare const portal: import('portlet-hub/server').Portal
declare const portlet: { register: typeof import('portlet-hub').register }
declare const sql: import('postgres').Sql
declare const store: import('portlet-hub/server').Store

/** A portlet in the server's examples, and its client in the browser's. */
declare const cart: Portlet & import('portlet-hub').PortletInit
declare const account: Portlet, audit: Portlet, catalog: Portlet, greeter: Portlet, help: Portlet
declare const newTicket: Portlet, ticket: Portlet, news: Portlet, notes: Portlet, order: Portlet, payslips: Portlet
declare const render: () => string, showNews: () => string, settings: () => string
declare const showPayslip: () => string, editPayslip: () => string
declare const action: () => void, showOrderHistory: () => void

declare const accounts: {
  find(id: string): User | undefined
  check(name: string, password: string): Promise<User | undefined>
}
declare const logger: { error(entry: object): void }
declare const secret: string
declare const router: {
  state: { location: Location }
  navigate(url: string, options?: object): void
  subscribe(listener: () => void): () => void
}
interface Database {
  countTickets(): string
}
declare function closeTicket(id: number): void
declare function findTicket(id?: string): Promise<{ id: number; title: string; file: File } | undefined>
declare function getToken(): Promise<string>
declare function loadPrices(): Promise<number[]>
declare function priceListVersion(): Promise<string>
declare function renderPrices(prices: number[]): string
declare function savePhoto(bytes: ArrayBuffer): Promise<void>
declare function userOfToken(header?: string): User | undefined

declare module '@nanostores/react' {
  export const useStore: typeof import('@nanostores/preact').useStore
}

// Other runtimes, on which test/hosts runs these examples.
declare const Deno: { serve(options: object, fetch: unknown): void; env: { get(name: string): string | undefined } }
declare module 'bun:sqlite' {
  export const Database: typeof import('libsql')
}
declare module 'node:sqlite' {
  export const DatabaseSync: typeof import('libsql')
}
