import { Hono } from 'hono'
import { createPortal, type PageDefinition, type Portal, type PortalOptions } from 'portlet-hub/server'
import type { Browser, LaunchOptions, Page } from 'puppeteer-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { isChromium, isWebKit, launchBrowser } from './browser.js'
import { type Listening, listen } from './listen.js'
import { lookUntilAnswered } from './webkit.js'

export interface SiteOptions extends Partial<PortalOptions> {
  /** More of the page at /portal/page. */
  page?: Partial<PageDefinition>
  /** Adds the host's own middleware and routes, in front of the portal. */
  host?: (app: Hono) => unknown
}

export interface Site extends Listening {
  portal: Portal
  /** The address of the page. */
  url: string
  /** What the portal's pages were asked for, in order: `page`, `action`, `refresh` and so on. */
  requests: string[]
  /** The open connections for live windows. */
  streams: Set<unknown>
}

/** Serves an app until the test ends. */
export async function serveForTest(app: Parameters<typeof listen>[0]): Promise<Listening> {
  const listening = await listen(app)
  onTestFinished(listening.close)
  return listening
}

/** Serves a portal with these windows at /portal/page, and a plain page at /elsewhere. */
export async function serveSite(windows: PageDefinition['windows'], options: SiteOptions = {}): Promise<Site> {
  const { page, host, pages = [], ...rest } = options
  const portal = createPortal({
    onError: () => {},
    ...rest,
    limits: { slowWindowMs: 10_000, ...rest.limits },
    pages: [{ path: '/page', title: 'Page', windows, ...page }, ...pages],
  })
  const requests: string[] = []
  const app = new Hono()
  app.use('/portal/:page', (c, next) => {
    if (c.req.method !== 'OPTIONS') requests.push(c.req.query('hub-do') ?? 'page')
    return next()
  })
  app.get('/favicon.ico', (c) => c.body(null, 204))
  host?.(app)
  app.get('/elsewhere', (c) => c.html('<!doctype html><title>Elsewhere</title><h1 id="elsewhere">Elsewhere</h1>'))
  const listening = await serveForTest(app.route('/portal', portal.app))
  const streams = new Set()
  listening.server.on('request', ({ url }, response) => {
    if (url?.includes('hub-do=live')) streams.add(response.on('close', () => streams.delete(response)))
  })
  return { ...listening, portal, url: `${listening.origin}/portal/page`, requests, streams }
}

/** Holds a handler back until the test lets it go on. */
export function createGate() {
  let open!: () => void
  let reach!: () => void
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  const reached = new Promise<void>((resolve) => {
    reach = resolve
  })
  onTestFinished(open)
  const pass = () => {
    reach()
    return opened
  }
  return { open, reached, pass }
}

/** The selector of a window's frame. */
export const frameOf = (id: string) => `#portlet-hub-window-${id}`

/** Asserts on a value that is read again until it fits. */
export const eventually = <T>(read: () => T | Promise<T>, timeout = 15_000) =>
  expect.poll(read, { timeout, interval: 20 })

function toTab(page: Page) {
  const errors: string[] = []
  page.on('pageerror', (error) => errors.push(String(error)))
  /** Evaluates an expression in the page. */
  const read = (expression: string): Promise<any> => page.evaluate(expression)
  /** The same for one that changes nothing, which may be asked while another document is loading. */
  const look = (expression: string) => (isWebKit ? lookUntilAnswered(() => read(expression)) : read(expression))
  const property = (selector: string, name: string) =>
    look(`document.querySelector(${JSON.stringify(selector)})?.${name}`)
  const until = (expression: string) => eventually(() => look(`!!(${expression})`)).toBe(true)
  return {
    page,
    /** Uncaught errors and unhandled rejections. */
    errors,
    read,
    look,
    property,
    until,
    click: (selector: string) => page.click(selector),
    type: (selector: string, text: string) => page.type(selector, text),
    text: (selector: string) => property(selector, 'textContent'),
    shows: (selector: string, text: string) => eventually(() => property(selector, 'textContent')).toBe(text),
    isVisible: async (selector: string) => !!(await property(selector, 'checkVisibility()')),
    query: () => look('location.search'),
    focused: () => read('document.activeElement.id || document.activeElement.localName'),
    idle: () => until(`!document.querySelector('[aria-busy]')`),
    /** Opens another tab of the same user, in a window of its own, so that both are visible. */
    async openSibling(url: string): Promise<any> {
      const sibling = await page.browserContext().newPage({ type: 'window' })
      await sibling.goto(url)
      return toTab(sibling)
    },
    /** Does something that loads a document, and waits for that. */
    async loading(step: () => Promise<unknown>) {
      const mark = await read('window.documentMark = Math.random()')
      await step()
      await until(`window.documentMark !== ${mark} && document.readyState === 'complete'`)
    },
    /** Makes `window[id]` a portlet client that owns its window, and notes each state that it hears in `heard`. */
    own: (id: string) =>
      read(`portlet.register('${id}').then((client) => new Promise((resolve) => {
        window['${id}'] = client
        client.addEventListener('portlet.onStateChange', (type, state) => {
          (window.heard ??= []).push(state.parameters)
          resolve()
        })
      }))`),
  }
}

export type Tab = ReturnType<typeof toTab>

export interface TabOptions {
  javaScript?: boolean
  /** Returns while the document is still arriving. */
  streaming?: boolean
}

/** Starts one browser for the file. Each tab has its own cookies, and closes with its test. */
export function useBrowser(launchOptions?: LaunchOptions) {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchBrowser(launchOptions)
  })
  afterAll(() => browser?.close())

  async function openTab(url: string, { javaScript = true, streaming = false }: TabOptions = {}): Promise<Tab> {
    const context = await browser.createBrowserContext()
    onTestFinished(() => context.close())
    const tab = toTab(await context.newPage())
    if (!javaScript && isChromium) await tab.page.setJavaScriptEnabled(false)
    if (!streaming) await tab.page.goto(url)
    else {
      await tab.read(`setTimeout(() => location.assign(${JSON.stringify(url)}))`)
      await tab.until(`document.querySelector('.portlet')`)
    }
    return tab
  }

  async function open(windows: PageDefinition['windows'], options: SiteOptions & TabOptions & { query?: string } = {}) {
    const { javaScript, streaming, query = '', ...siteOptions } = options
    const site = await serveSite(windows, siteOptions)
    return { site, tab: await openTab(site.url + query, { javaScript, streaming }) }
  }

  return { open, openTab }
}

/** The other drivers can't switch scripts off in one tab, so tests without JavaScript get a browser of their own. */
export function useBrowserWithoutScripts() {
  const { open } = useBrowser({ extraPrefsFirefox: { 'javascript.enabled': false } })
  return (...[windows, options]: Parameters<typeof open>) => open(windows, { ...options, javaScript: false })
}
