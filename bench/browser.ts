import { readFileSync } from 'node:fs'
import type { Browser, Page } from 'puppeteer-core'
import { launchBrowser } from '../test/support/browser.js'
import { listen } from '../test/support/listen.js'
import { browserApp, SERVER_DELAY_MS, SIZES } from './browser-app.js'
import { compare, report } from './report.js'

const IN_PAGE = readFileSync(new URL('./in-page.js', import.meta.url), 'utf8')
const ROUNDS = 9

/** Browsers slow down the timers and frames of tabs that aren't in front. */
async function run(page: Page, call: string): Promise<number> {
  await page.bringToFront()
  return (await page.evaluate(`bench.${call}`)) as number
}

async function open(browser: Browser, url: string): Promise<Page> {
  const page = await browser.newPage()
  await page.goto(url)
  await page.evaluate(IN_PAGE)
  return page
}

async function openClients(browser: Browser, origin: string, size: number): Promise<Page> {
  const page = await open(browser, `${origin}/clients/${size}`)
  // The baseline writes no address, and a browser would throttle thousands of writes. This is `createHub`'s option.
  await page.evaluate(`{
    const key = Symbol.for('portlet-hub')
    document.getElementById('portlet-hub-page')[key][key].configure({ history: false })
  }`)
  await run(page, `registerAll(${size})`)
  return page
}

const inMicroseconds = ({ subject, baseline }: { subject: number; baseline: number }): string =>
  `${subject.toFixed(1)} against ${baseline.toFixed(1)} µs`

async function benchChanges(browser: Browser, origin: string): Promise<void> {
  const pages: Page[] = []
  for (const size of SIZES) {
    const page = await openClients(browser, origin, size)
    pages.push(page)
    const result = await compare(
      ROUNDS,
      () => run(page, 'timeChange("shared")'),
      () => run(page, 'timePlainLoop()'),
    )
    report(`Public change told to ${size} clients / plain loop`, result.ratio, { atMost: 5 }, inMicroseconds(result))
    if (size !== SIZES[0]) continue
    const usual = await compare(
      ROUNDS,
      () => run(page, 'timeUsualChange()'),
      () => run(page, 'timePlainLoop()'),
    )
    report("  the same between the hub's pauses / plain loop", usual.ratio, undefined, inMicroseconds(usual))
  }
  const [small, , large] = pages as [Page, Page, Page]
  const result = await compare(
    ROUNDS,
    () => run(large, 'timeChange("own")'),
    () => run(small, 'timeChange("own")'),
  )
  report('Private change among 1,000 windows / among 10', result.ratio, { atMost: 3 }, inMicroseconds(result))
  for (const page of pages) await page.close()
}

async function benchHeap(browser: Browser, origin: string): Promise<void> {
  const page = await open(browser, `${origin}/clients/100`)
  await run(page, 'registerAll(100)')
  const session = await page.createCDPSession()
  const heapAfter = async (operations: number): Promise<number> => {
    await run(page, `change("shared", ${operations / 2})`)
    await run(page, `change("own", ${operations / 2})`)
    // Links are brought up to date after the burst, and hold their elements meanwhile.
    await page.evaluate('new Promise((resume) => requestIdleCallback(() => setTimeout(resume, 1000)))')
    await session.send('HeapProfiler.collectGarbage')
    return (await session.send('Runtime.getHeapUsage')).usedSize
  }
  const early = await heapAfter(50_000)
  const late = await heapAfter(10_000)
  report(
    'Browser heap after 10,000 more operations / before',
    late / early,
    { atMost: 1.05 },
    `${(late / 1024).toFixed(0)} against ${(early / 1024).toFixed(0)} KB`,
  )
  await page.close()
}

async function benchClicks(browser: Browser, origin: string): Promise<void> {
  const hub = await open(browser, `${origin}/hub`)
  for (const rival of ['htmx', 'Turbo']) {
    const page = await open(browser, `${origin}/${rival.toLowerCase()}`)
    const clicks = (on: Page) => async (): Promise<number> => {
      // The first click after a change of tab pays for that change.
      await run(on, 'timeClick()')
      return run(on, 'timeClick()')
    }
    const { ratio, subject, baseline } = await compare(41, clicks(hub), clicks(page))
    report(
      `Click to updated DOM / ${rival}`,
      ratio,
      { atMost: 1 },
      `${subject.toFixed(1)} against ${baseline.toFixed(1)} ms, of which the server waits ${SERVER_DELAY_MS}`,
    )
    await page.close()
  }
}

export async function benchBrowser(): Promise<void> {
  const server = await listen(browserApp)
  const browser = await launchBrowser()
  try {
    for (const bench of [benchChanges, benchHeap, benchClicks]) await bench(browser, server.origin)
  } finally {
    await browser.close()
    await server.close()
  }
}
