import type { Browser, Page } from 'puppeteer-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { launchBrowser } from '../../support/browser.js'
import { type Demo, PATIENCE, startDemo } from './demo-process.js'

export const inWindow = (id: string, selector = ''): string => `[data-portlet-window="${id}"] ${selector}`

/** One person's browser, with cookies of its own. */
export class Visitor {
  readonly page: Page
  origin: string
  /** Console errors, uncaught errors and CSP violations. Any that are left when the test ends fail it. */
  readonly problems: string[] = []
  /** `document` for each page load, and the `hub-do` of each request of the hub. */
  readonly requests: string[] = []

  constructor(page: Page, origin: string) {
    this.page = page
    this.origin = origin
    page.on('console', (message) => message.type() === 'error' && this.problems.push(message.text()))
    page.on('pageerror', (error) => this.problems.push(String(error)))
    page.on('request', (request) => {
      const kind = request.isNavigationRequest() ? 'document' : /[?&]hub-do=(\w+)/.exec(request.url())?.[1]
      if (kind) this.requests.push(kind)
    })
  }

  get address(): string {
    return this.page.url().slice(this.origin.length)
  }

  open(path: string) {
    return this.page.goto(this.origin + path)
  }

  /** Waits for the element, which a refresh or a page load may be about to bring. */
  async click(selector: string): Promise<void> {
    await this.expectTexts(selector).not.toEqual([])
    await this.page.click(selector)
  }

  async clickAndLoad(selector: string): Promise<void> {
    await Promise.all([this.page.waitForNavigation(), this.click(selector)])
  }

  async fill(selector: string, text: string): Promise<void> {
    await this.expectTexts(selector).not.toEqual([])
    await this.page.$eval(selector, (field) => (field as HTMLInputElement).select())
    await this.page.type(selector, text)
  }

  texts(selector: string): Promise<string[]> {
    return this.page.$$eval(selector, (all) => all.map((each) => each.textContent.replace(/\s+/g, ' ').trim()))
  }

  value(selector: string): Promise<string> {
    return this.page.$eval(selector, (field) => (field as HTMLInputElement).value)
  }

  expectTexts(selector: string) {
    return expect.poll(() => this.texts(selector), PATIENCE)
  }

  expectText(selector: string) {
    return expect.poll(async () => (await this.texts(selector)).join('\n'), PATIENCE)
  }

  expectAddress() {
    return expect.poll(() => this.address, PATIENCE)
  }

  /** Fills in the login form, once it is there. */
  async logIn(name: string): Promise<void> {
    await this.fill('#login-name', name)
    await this.fill('#login-password', name)
    await this.clickAndLoad(inWindow('login', 'button'))
  }

  async addToCart(sku: string, name: string): Promise<void> {
    await this.click(inWindow('catalog', `[value=${sku}]`))
    await this.expectText(inWindow('cart')).toContain(name)
  }
}

interface VisitOptions {
  as?: 'member' | 'admin'
  javaScript?: boolean
}

/** Gives the file a browser, and the function that opens a demo's page in it. */
export function useBrowser(): (demo: Demo, path: string, options?: VisitOptions) => Promise<Visitor> {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchBrowser({ defaultViewport: { width: 1280, height: 900 } })
  })
  afterAll(() => browser?.close())

  return async ({ origin }, path, { as, javaScript = true } = {}) => {
    const context = await browser.createBrowserContext()
    const visitor = new Visitor(await context.newPage(), origin)
    onTestFinished(async () => {
      const problems = [...visitor.problems]
      await context.close()
      expect(problems).toEqual([])
    })
    await visitor.page.setExtraHTTPHeaders({ 'accept-language': 'en' })
    await visitor.page.setJavaScriptEnabled(javaScript)
    await visitor.page.evaluateOnNewDocument(() =>
      addEventListener('securitypolicyviolation', (event) =>
        console.error(`CSP violation: ${event.violatedDirective}`),
      ),
    )
    await visitor.open(as ? `/login?*.hub-back=${encodeURIComponent(path)}` : path)
    if (as) await visitor.logIn(as)
    visitor.requests.length = 0
    return visitor
  }
}

/** Gives the file one demo too, which must print nothing but its address. */
export function useDemo(): (path: string, options?: VisitOptions) => Promise<Visitor> {
  const visit = useBrowser()
  let demo: Demo
  beforeAll(async () => {
    demo = await startDemo()
  })
  afterAll(async () => {
    await demo.stop()
    expect(demo.output()).toMatch(/^Listening at .*\n$/)
  })
  return (path, options) => visit(demo, path, options)
}
