// Puppeteer doesn't drive WebKit. This is the part of its API that test/browser/cases uses, over plain WebDriver.
import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { setTimeout as pause } from 'node:timers/promises'

const KEYS: Record<string, string> = {
  '\n': '\uE007',
  Enter: '\uE007',
  Backspace: '\uE003',
  Tab: '\uE004',
  Escape: '\uE00C',
  ArrowLeft: '\uE012',
}

/** Errors are collected from the first command on, since WebDriver runs nothing before a page's own scripts. */
const WATCH_ERRORS = `if (!window.seenErrors) {
  window.seenErrors = []
  addEventListener('error', (event) => setTimeout(() => event.defaultPrevented || seenErrors.push(event.message)))
  addEventListener('unhandledrejection', (event) => seenErrors.push(String(event.reason)))
}`

async function retry<T>(step: () => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + 20_000; ; await pause(25)) {
    try {
      return await step()
    } catch (error) {
      if (Date.now() > deadline) throw error
    }
  }
}

/** The driver never answers a script that arrives while one document replaces another. `look` must change nothing. */
export async function lookUntilAnswered<T>(look: () => Promise<T>): Promise<T> {
  const unanswered = Symbol()
  for (let tries = 1; ; tries++) {
    const answer = await Promise.race([look(), pause(tries * 1000, unanswered, { ref: false })])
    if (answer !== unanswered) return answer as T
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

async function command(url: string, body?: object, method = 'POST') {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) })
  const { value } = (await response.json()) as { value: any }
  if (!response.ok) throw new Error(`${value.error}: ${value.message}`)
  return value
}

/** A page's policy may forbid `eval`, so that is only for several statements. */
function toBody(source: string): string {
  try {
    new Function(`return (${source}\n)`)
    return `return (${source}\n)`
  } catch {
    return `return (0, eval)(${JSON.stringify(source)})`
  }
}

class Page {
  #onError = (_error: string) => {}
  constructor(readonly session: string) {}

  keyboard = {
    press: (key: string) => this.#keys([key]),
    type: (text: string) => this.#keys([...text]),
  }

  on(_event: 'pageerror', listener: (error: string) => void) {
    this.#onError = listener
  }

  async evaluate(source: string): Promise<any> {
    const script = `${WATCH_ERRORS}
      const done = arguments[0]
      ;(async () => { ${toBody(source)} })().then(
        (value) => done({ json: JSON.stringify(value), errors: seenErrors.splice(0) }),
        (error) => done({ thrown: String(error) }))`
    const { json, thrown, errors = [] } = (await command(`${this.session}/execute/async`, { script, args: [] })) ?? {}
    for (const error of errors) this.#onError(error)
    if (thrown) throw new Error(thrown)
    return json ? JSON.parse(json) : undefined
  }

  async goto(url: string) {
    await this.evaluate('window.isOldDocument = true')
    await command(`${this.session}/url`, { url })
    await this.#loaded()
  }

  async reload() {
    await this.evaluate('(window.isOldDocument = true, setTimeout(() => location.reload()))')
    await this.#loaded()
  }

  title() {
    return this.evaluate('document.title')
  }

  focus(selector: string) {
    return this.evaluate(`document.querySelector(${JSON.stringify(selector)}).focus()`)
  }

  async type(selector: string, text: string) {
    await this.focus(selector)
    await this.keyboard.type(text)
  }

  async click(selector: string, { count = 1 } = {}) {
    const [x, y] = await this.evaluate(`(() => {
      const element = document.querySelector(${JSON.stringify(selector)})
      const { top, bottom } = element.getBoundingClientRect()
      if (top < 0 || bottom > innerHeight) element.scrollIntoView({ block: 'center' })
      const box = element.getClientRects()[0]
      return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round)
    })()`)
    const presses = Array.from({ length: count }, () =>
      ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 })),
    )
    await this.#act({ type: 'pointer', id: 'mouse', actions: [{ type: 'pointerMove', x, y }, ...presses.flat()] })
  }

  #keys(keys: string[]) {
    const actions = keys.flatMap((key) => ['keyDown', 'keyUp'].map((type) => ({ type, value: KEYS[key] ?? key })))
    return this.#act({ type: 'key', id: 'keyboard', actions })
  }

  #act(source: object) {
    return command(`${this.session}/actions`, { actions: [source] })
  }

  #loaded() {
    return retry(async () => {
      if (await lookUntilAnswered(() => this.evaluate(`window.isOldDocument || document.readyState !== 'complete'`)))
        throw new Error('No page has loaded')
    })
  }
}

function findMiniBrowser(): string | undefined {
  const folders = readdirSync('/usr/lib').flatMap((name) =>
    ['4.1', '4.0'].map((version) => `/usr/lib/${name}/webkit2gtk-${version}`),
  )
  return folders.map((folder) => `${folder}/MiniBrowser`).find(existsSync)
}

/** A driver has one session, so each context has its own driver, and its own display, on which its window has the focus. */
async function createContext(hasScripts: boolean) {
  const port = await freePort()
  const driver: ChildProcess = spawn(
    'xvfb-run',
    ['-a', '-s', '-screen 0 1024x768x24', 'WebKitWebDriver', '--host=127.0.0.1', `--port=${port}`],
    {
      stdio: 'ignore',
      detached: true,
      env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' },
    },
  )
  await once(driver, 'spawn')
  const base = `http://127.0.0.1:${port}`
  await retry(() => command(`${base}/status`, undefined, 'GET'))
  const options = { binary: findMiniBrowser(), args: ['--automation', `--enable-javascript-markup=${hasScripts}`] }
  const capabilities = { alwaysMatch: { pageLoadStrategy: 'none', 'webkitgtk:browserOptions': options } }
  const session = `${base}/session/${(await command(`${base}/session`, { capabilities })).sessionId}`
  return {
    newPage: async () => new Page(session),
    async close() {
      await command(session, undefined, 'DELETE').catch(() => {})
      process.kill(-(driver.pid as number))
    },
  }
}

export const launchWebKit = (hasScripts: boolean) => ({
  createBrowserContext: () => createContext(hasScripts),
  close: async () => {},
})
