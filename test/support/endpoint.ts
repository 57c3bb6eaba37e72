import type { Server } from 'node:http'
import { Hono } from 'hono'
import {
  createPortal,
  type ErrorSource,
  type Portal,
  type PortalOptions,
  type PortletDefinition,
} from 'portlet-hub/server'
import { onTestFinished } from 'vitest'
import { listen } from './listen.js'

/** In this order, since Node's adapter replaces the global `Request` and `Response` for the rest of a test file. */
export const TRANSPORTS = ['app.request', 'HTTP'] as const

export interface SiteOptions extends Partial<PortalOptions> {
  over?: (typeof TRANSPORTS)[number]
  mount?: string
  /** Adds the host's own middleware, before the portal. */
  host?: (app: Hono) => unknown
  websocket?: Parameters<typeof listen>[0]['websocket']
}

export interface Site {
  portal: Portal
  origin: string
  server: Server | undefined
  errors: { error: any; source: ErrorSource }[]
  /** Follows no redirect, and keeps no cookie. */
  fetch(url: string, init?: RequestInit): Promise<Response>
  text(url: string, init?: RequestInit): Promise<string>
  post(url: string, fields?: Record<string, string>, headers?: Record<string, string>): Promise<Response>
  /** Runs an action as the hub does, and gives the reply. */
  call(url: string, parameters?: object, fields?: Record<string, string>): Promise<any>
}

type Parts = Record<string, Partial<PortletDefinition>>

export const toWindows = (parts: Parts): Record<string, PortletDefinition> =>
  Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, { name, render: () => name, ...part }]))

/** Serves one page at `/p`, whose windows get a name and a render if they lack one. It stops with the test. */
export async function serveSite(parts: Parts, options: SiteOptions = {}): Promise<Site> {
  const { over, mount = '/', host, websocket, ...rest } = options
  const errors: Site['errors'] = []
  const portal = createPortal({
    pages: [{ path: '/p', windows: toWindows(parts) }],
    onError: (error, source) => errors.push({ error, source }),
    ...rest,
    limits: { slowWindowMs: Infinity, ...rest.limits },
  })
  const app = new Hono()
  host?.(app)
  app.route(mount, portal.app)
  const server = over === 'HTTP' ? await listen({ fetch: app.fetch, websocket }) : undefined
  onTestFinished(() => server?.close())
  const origin = server?.origin ?? 'http://localhost'

  const send: Site['fetch'] = async (url, init) =>
    (server ? fetch : app.request)(origin + url, { redirect: 'manual', duplex: 'half', ...init } as RequestInit)
  const post: Site['post'] = (url, fields, headers) =>
    send(url, { method: 'POST', body: new URLSearchParams(fields), headers })
  return {
    portal,
    origin,
    server: server?.server,
    errors,
    fetch: send,
    text: async (url, init) => (await send(url, init)).text(),
    post,
    call: async (url, parameters = {}, fields = {}) =>
      (await post(`${url}&hub-reply=markup`, { 'hub-call': JSON.stringify(parameters), ...fields })).json(),
  }
}

export const urlTo = (what: string, window = 'a', state = ''): string =>
  `/p?${state && `${state}&`}hub-window=${window}&hub-do=${what}`
export const ACTION = urlTo('action')
export const RESOURCE = urlTo('resource')
export const FORM_TYPE = { 'content-type': 'application/x-www-form-urlencoded' }
export const MULTIPART_TYPE = { 'content-type': 'multipart/form-data; boundary=XX' }

/** The start of one part of a body of `MULTIPART_TYPE`. */
export const partHead = (name: string, file?: string): string =>
  `--XX\r\nContent-Disposition: form-data; name="${name}"${file === undefined ? '' : `; filename="${file}"`}\r\n\r\n`

/** The markup inside one window. */
export const bodyOf = (page: string, id = 'a'): string | undefined =>
  new RegExp(`id="portlet-hub-window-${id}".*?<div class="portlet-body"[^>]*>(.*?)</div><template`, 's').exec(page)?.[1]

export const cookiesOf = (response: Response): string =>
  response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(';')[0])
    .join('; ')

export interface Gate<T> {
  opened: Promise<T>
  open(value: T): void
}

export function gate<T = void>(): Gate<T> {
  let open!: Gate<T>['open']
  const opened = new Promise<T>((resolve) => {
    open = resolve
  })
  return { opened, open }
}

export const aborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) =>
    signal.aborted ? resolve(signal.reason) : signal.addEventListener('abort', () => resolve(signal.reason)),
  )

export const bytesOf = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text)

/** A stream that sends the text and then nothing more, without ending. */
export const stalled = (text: string): ReadableStream<Uint8Array> =>
  new ReadableStream({ start: (controller) => controller.enqueue(bytesOf(text)) })

/** Reads on until the text has arrived, and gives all that was read. */
export async function readUntil(reader: ReadableStreamDefaultReader<Uint8Array>, wanted: string): Promise<string> {
  const decoder = new TextDecoder()
  let text = ''
  while (!text.includes(wanted)) {
    const { done, value } = await reader.read()
    if (done) throw new Error(`The stream ended without "${wanted}": ${text.slice(-300)}`)
    text += decoder.decode(value, { stream: true })
  }
  return text
}
