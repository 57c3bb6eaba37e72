// The same work twice: as a portal, and as bare Hono.
import { type Context, Hono } from 'hono'
import { getCookie } from 'hono/cookie'
import { html } from 'hono/html'
import { createPortal, definePortlet, type PortalOptions } from 'portlet-hub/server'

const TEXT = 'The quick brown fox jumps over the lazy dog. '.repeat(22)
const IDS = Array.from({ length: 10 }, (_, index) => `w${index}`)

const fragment = (id: string, last: string | null | undefined, url: string) =>
  html`<h3>${id} ${last}</h3><p>${TEXT}</p><a href="${url}">Next</a>`

export const PAGE_PATH = '/page'
export const ACTION_PATH = '/page?hub-window=w0&hub-do=action&hub-reply=markup'
export const ACTION_BODY = 'hub-call=%7B%7D&sku=A1&quantity=2'
/** Gives its user a session and a preference. */
export const SET_UP_PATH = '/page?hub-window=w9&hub-do=action'

export const userOf = (c: Context) => ({ id: getCookie(c, 'login') ?? '', roles: ['member'] })

export function portalApp(options?: Partial<PortalOptions>): Hono {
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
  const personal = definePortlet({
    name: 'personal',
    render: (c) =>
      fragment(
        c.namespace,
        c.session.get<string>('last') && c.preferences.getValue('last'),
        c.renderUrl({ parameters: { page: '2' } }),
      ),
    action(c) {
      c.session.set('last', 'A1')
      c.preferences.setValue('last', 'A1')
      return c.preferences.store()
    },
  })
  const portlets = [sender, receiver, receiver, ...Array(6).fill(plain), options?.user ? personal : plain]
  const windows = Object.fromEntries(IDS.map((id, index) => [id, portlets[index]]))
  return new Hono().route('/', createPortal({ ...options, pages: [{ path: PAGE_PATH, title: 'Page', windows }] }).app)
}

/** The portal's answers, from which the baseline takes all but the fragments. */
export interface Samples {
  page: string
  reply: string
}

/** The round trips that the portal makes to its store for each request. */
export interface RoundTrips {
  page(c: Context): unknown
  action(c: Context): unknown
}

/** Bare Hono renders the same fragments, and joins them with the rest of the portal's answer as ready-made text. */
export function bareApp(samples: Samples, trips?: RoundTrips): Hono {
  const [page, reply] = [samples.page, samples.reply].map((text) => text.split(/<h3>.*?<\/a>/)) as [string[], string[]]
  const render = (id: string, last?: string | null) =>
    `${fragment(id, last, `${PAGE_PATH}?${id}.page=2&hub-window=${id}`)}`
  const join = ([first = '', ...rest]: string[], toText: (id: string) => string): string =>
    rest.reduce((text, part, at) => text + toText(IDS[at] as string) + part, first)
  const answerPage = (c: Context): Response => c.html(join(page, render), 200, { 'cache-control': 'no-store' })
  async function readAndAnswer(c: Context): Promise<Response> {
    await trips?.page(c)
    return answerPage(c)
  }
  return new Hono().get(PAGE_PATH, trips ? readAndAnswer : answerPage).post(PAGE_PATH, async (c) => {
    const sku = new URLSearchParams(await c.req.text()).get('sku')
    if (trips) await trips.action(c)
    const body = join(reply, (id) => JSON.stringify(render(id, sku)).slice(1, -1))
    return c.body(body, 200, { 'content-type': 'application/json', 'cache-control': 'no-store' })
  })
}
