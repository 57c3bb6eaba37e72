// The same work twice: as a portal, and as bare Hono.
import { Hono } from 'hono'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'

const TEXT = 'The quick brown fox jumps over the lazy dog. '.repeat(22)
const IDS = Array.from({ length: 10 }, (_, index) => `w${index}`)
const REFRESHED = IDS.slice(0, 3)

const fragment = (id: string, last: string | null | undefined, url: string) =>
  html`<h3>${id} ${last}</h3><p>${TEXT}</p><a href="${url}">Next</a>`

export const LANGUAGE = 'en-US,en;q=0.9'
export const PAGE_PATH = '/page'
export const ACTION_PATH = '/page?hub-window=w0&hub-do=action&hub-reply=markup'
export const ACTION_BODY = 'hub-call=%7B%7D&sku=A1&quantity=2'

export function portalApp(): Hono {
  const plain = definePortlet({
    name: 'plain',
    render: (c) => fragment(c.namespace, c.state.getValue('last'), c.renderUrl({ parameters: { page: '2' } })),
  })
  const sender = definePortlet({
    ...plain,
    name: 'sender',
    action: (c) => c.publish('add', c.parameters.getValue('sku', '')),
  })
  const receiver = definePortlet({
    ...plain,
    name: 'receiver',
    events: { add: (c, sku) => c.state.setValue('last', sku as string) },
  })
  const windows = Object.fromEntries(IDS.map((id, index) => [id, index === 0 ? sender : index < 3 ? receiver : plain]))
  return new Hono().route('/', createPortal({ pages: [{ path: PAGE_PATH, title: 'Page', windows }] }).app)
}

const render = (id: string, last?: string | null) => fragment(id, last, `${PAGE_PATH}?${id}.page=2`)

export function bareApp(): Hono {
  return new Hono()
    .get(PAGE_PATH, (c) =>
      c.html(
        html`<!doctype html><html><head><title>Page</title></head><body>${IDS.map((id) => render(id))}</body></html>`,
      ),
    )
    .post(PAGE_PATH, async (c) => {
      const sku = new URLSearchParams(await c.req.text()).get('sku')
      return c.json(REFRESHED.map((id) => ({ id, markup: `${render(id, sku)}` })))
    })
}

/** The action as a portal page sends it: with the page's stamp, so that the windows come with their title bars. */
export async function actionPath(): Promise<string> {
  const page = await (await portalApp().request(PAGE_PATH, { headers: { 'accept-language': LANGUAGE } })).text()
  return `${ACTION_PATH}&hub-page=${/"stamp":"(\w+)"/.exec(page)?.[1]}`
}

/** Bare Hono again, but with the portal's frames and head around the fragments, as text that is ready beforehand. */
export async function framedApp(): Promise<Hono> {
  const portal = portalApp()
  const headers = { 'accept-language': LANGUAGE, 'content-type': 'application/x-www-form-urlencoded' }
  const around = (markup: string): string[] => markup.split(/<h3>.*?<\/a>/)
  const page = around(await (await portal.request(PAGE_PATH, { headers })).text())
  const reply = await (await portal.request(await actionPath(), { method: 'POST', headers, body: ACTION_BODY })).json()
  const frames: string[][] = reply.windows.map(({ markup }: { markup: string }) => around(markup))
  return new Hono()
    .get(PAGE_PATH, (c) => c.html(IDS.reduce((markup, id, at) => markup + render(id) + page[at + 1], page[0] ?? '')))
    .post(PAGE_PATH, async (c) => {
      const sku = new URLSearchParams(await c.req.text()).get('sku')
      return c.json(
        REFRESHED.map((id, at) => ({ id, markup: `${frames[at]?.[0]}${render(id, sku)}${frames[at]?.[1]}` })),
      )
    })
}
