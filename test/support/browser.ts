import { existsSync } from 'node:fs'
import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core'
import { onPath } from './programs.js'
import { launchWebKit } from './webkit.js'

/** `BROWSER=firefox` or `BROWSER=webkit` runs a suite in that browser. */
export const isFirefox = process.env.BROWSER === 'firefox'
export const isWebKit = process.env.BROWSER === 'webkit'
export const isChromium = !isFirefox && !isWebKit

const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'

async function findChromium(): Promise<Pick<LaunchOptions, 'executablePath' | 'headless'>> {
  const installed =
    process.env.CHROMIUM ??
    onPath('chromium', 'chromium-browser', 'google-chrome') ??
    (existsSync(MAC_CHROME) && MAC_CHROME)
  if (installed) return { executablePath: installed, headless: true }
  // The package unpacks the system libraries that it ships only when it believes that it is on AWS Lambda.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x'
  const { default: packaged } = await import('@sparticuz/chromium')
  return { executablePath: await packaged.executablePath(), headless: 'shell' }
}

/** vitest's global set-up. Two workers that unpack the packaged Chromium at once would start half a file. */
export async function setup(): Promise<void> {
  if (isChromium) await findChromium()
}

/** Starts a browser that behaves like a user's: history is throttled, and web security is on. */
export async function launchBrowser({ args = [], ...options }: LaunchOptions = {}): Promise<Browser> {
  if (isWebKit) {
    if (!onPath('WebKitWebDriver') || !onPath('xvfb-run'))
      throw new Error('WebKit needs WebKitWebDriver and xvfb-run on PATH')
    return launchWebKit(options.extraPrefsFirefox?.['javascript.enabled'] !== false) as unknown as Browser
  }
  if (isFirefox) {
    const executablePath = process.env.FIREFOX ?? onPath('firefox-esr', 'firefox')
    if (!executablePath) throw new Error('No Firefox is on PATH: install it, or set FIREFOX to its executable')
    return puppeteer.launch({ browser: 'firefox', executablePath, ...options })
  }
  const chromium = await findChromium()
  const needsNoSandbox = process.getuid?.() === 0 || chromium.headless === 'shell'
  return puppeteer.launch({
    ...chromium,
    ignoreDefaultArgs: ['--disable-ipc-flooding-protection'],
    args: [
      '--disable-gpu',
      '--disable-quic',
      // The packaged headless shell has the back-forward cache off.
      '--enable-bfcache',
      '--disable-component-update',
      ...(needsNoSandbox ? ['--no-sandbox'] : []),
      ...args,
    ],
    ...options,
  })
}
