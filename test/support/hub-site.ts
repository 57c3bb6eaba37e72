import { Hono } from 'hono'
import { raw } from 'hono/html'
import type { PortletInit } from 'portlet-hub'
import { createPortal, definePortlet } from 'portlet-hub/server'
import type { Browser, Page } from 'puppeteer-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { buildScript, type SCRIPTS } from '../../scripts/assets.js'
import { launchBrowser } from './browser.js'
import { hubPortal, type ReceivedAction } from './hub-portal.js'
import { type Listening, listen } from './listen.js'

export type Build = keyof typeof SCRIPTS
export const BUILDS: Build[] = ['portlet-hub.core.js', 'portlet-hub.js']

declare global {
  const portlet: { register(id: string): Promise<PortletInit> }
  /** The clients that `open` registers. */
  const clients: Record<'a' | 'b' | 'c' | 'd', PortletInit>
  /** What they heard after their first event: `a {"x":["1"]}`, or `a error network`. */
  const heard: string[]
  /** Resolves when `heard` has that many entries and the hub is idle. */
  function hearing(count: number): Promise<string[]>
}

export interface Site {
  origin: string
  /** Another loopback origin, which the portal allows. It answers any path with an empty page. */
  otherOrigin: string
  actions: ReceivedAction[]
  /** The URLs of the requests for pages, replies and resources since `open`. */
  requests: string[]
  /** Runs before the portal, and may answer in its place. It lasts until the test ends. */
  proxy?: (request: Request) => Response | undefined | Promise<Response | undefined>
  /** The window `slow` of the page `/slow` renders once this resolves. */
  slowWindow?: Promise<void>
  /** A tab that is closed when the test ends. */
  newTab(): Promise<Page>
  /** Opens `/shop` with a client in each of its first four windows. */
  open(query?: string): Promise<Page>
}

async function startClients(): Promise<void> {
  const log: string[] = []
  const started: Record<string, PortletInit> = {}
  for (const id of ['a', 'b', 'c', 'd']) {
    const client = await portlet.register(id)
    started[id] = client
    client.addEventListener('portlet.onError', (_, { code }) => log.push(`${id} error ${code}`))
    await new Promise((first) => {
      client.addEventListener('portlet.onStateChange', (_, { parameters }) => {
        first(log.push(`${id} ${JSON.stringify(parameters)}`))
      })
    })
  }
  log.length = 0
  Object.assign(window, {
    clients: started,
    heard: log,
    async hearing(count: number) {
      while (log.length < count || started.a!.isInProgress()) await new Promise((next) => setTimeout(next, 10))
      return log.splice(0)
    },
  })
}

/** Gives the browser of this test file, once the tests have begun. */
export function useBrowser(): () => Browser {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchBrowser()
  })
  afterAll(() => browser?.close())
  return () => browser
}

const SLOW_MARKUP = `<script>
  window.order = []
  for (const id of ['quick', 'slow']) {
    portlet.register(id).then(() => order.push(document.getElementById(id + '-last')?.id))
  }
</script><p id="quick-last"></p>`

/** Serves `hubPortal` to the tests of this suite, with `build` as the pages' hub script. */
export function useSite(browser: () => Browser, build: Build): Site {
  const servers: Listening[] = []
  const site: Site = {
    origin: '',
    otherOrigin: '',
    actions: [],
    requests: [],
    async newTab() {
      const tab = await browser().newPage()
      onTestFinished(() => {
        site.proxy = undefined
        return tab.close()
      })
      return tab
    },
    async open(query = '') {
      const tab = await site.newTab()
      await tab.goto(`${site.origin}/shop${query}`)
      await tab.evaluate(startClients)
      site.requests.length = site.actions.length = 0
      return tab
    },
  }

  beforeAll(async () => {
    const { code } = await buildScript(build)
    const other = await listen(new Hono().get('*', (c) => c.html('<!doctype html><title>Elsewhere</title>')))
    const { options, actions } = hubPortal({ allowedOrigins: [other.origin] })
    const windows = {
      quick: definePortlet({ name: 'quick', render: () => raw(SLOW_MARKUP) }),
      slow: definePortlet({
        name: 'slow',
        renderData: true,
        resource: () => new Response('late data'),
        render: async () => site.slowWindow?.then(() => raw('<p id="slow-last"></p>')),
      }),
    }
    const app = new Hono()
      .use(async (c, next) => {
        if (/portlet-hub[.\w]*\.js$/.test(c.req.path)) return c.body(code, 200, { 'content-type': 'text/javascript' })
        if (!c.req.path.includes('.')) site.requests.push(c.req.url)
        return (await site.proxy?.(c.req.raw)) ?? next()
      })
      .route('/', createPortal({ ...options, pages: [...options.pages, { path: '/slow', windows }] }).app)
    const own = await listen(app)
    servers.push(own, other)
    Object.assign(site, { origin: own.origin, otherOrigin: other.origin, actions })
  })
  afterAll(() => Promise.all(servers.map(({ close }) => close())))
  return site
}
