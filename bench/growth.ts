// How the server's time and memory grow with the size of the work, and with the number of requests.
import { html } from 'hono/html'
import { createPortal, definePortlet, type PortalOptions } from 'portlet-hub/server'
import { median, report } from './report.js'
import { ACTION_BODY, ACTION_PATH, PAGE_PATH, portalApp } from './work.js'

const SIZES = [10, 100, 1000]
/** Linear growth gives 1 or less, and quadratic growth 10. */
const LINEAR = { atMost: 2 }

const POST = { method: 'POST', body: ACTION_BODY, headers: { 'content-type': 'application/x-www-form-urlencoded' } }
const range = (length: number): number[] => Array.from({ length }, (_, index) => index)

function heapUsed(): number {
  if (!globalThis.gc) throw new Error('Run node with --expose-gc')
  globalThis.gc()
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

/** Each kind of work, at a size. `probe` is called where a request holds the most. */
type Work = (
  size: number,
  probe: () => void,
) => { windows: PortalOptions['pages'][0]['windows']; url: string; init?: RequestInit; setUp?: string }

const linked = (probe?: () => void) =>
  definePortlet({
    name: 'linked',
    render(c) {
      probe?.()
      return html`<a href="${c.renderUrl({ copy: 'all', parameters: { page: '2' } })}">Next</a>`
    },
  })

const WORK: Record<string, Work> = {
  windows(size, probe) {
    const [plain, last] = [linked(), linked(probe)]
    return {
      windows: Object.fromEntries(range(size).map((n) => [`w${n}`, n === size - 1 ? last : plain])),
      url: '/?w0.a=1',
    }
  },
  'windows with preferences'(size, probe) {
    const plain = definePortlet({
      name: 'stored',
      render(c) {
        if (c.namespace === `w${size - 1}`) probe()
        return c.preferences.getValue('a')
      },
      action: (c) => c.publish('store'),
      events: {
        store(c) {
          for (const name of ['a', 'b', 'c']) c.preferences.setValue(name, 'stored')
          return c.preferences.store()
        },
      },
    })
    return {
      windows: Object.fromEntries(range(size).map((n) => [`w${n}`, plain])),
      url: '/',
      setUp: '/?hub-window=w0&hub-do=action',
    }
  },
  parameters: (size, probe) => ({
    windows: { w: linked(probe) },
    url: `/?${range(size)
      .map((n) => `w.p${n}=1`)
      .join('&')}`,
  }),
  events: (size, probe) => ({
    windows: {
      w0: definePortlet({
        ...linked(),
        action(c) {
          for (const n of range(size)) c.publish('tick', { n })
        },
        events: {
          tick(c, payload) {
            c.state.setValue('n', `${(payload as { n: number }).n}`)
            if ((payload as { n: number }).n === size - 1) probe()
          },
        },
      }),
    },
    url: ACTION_PATH.replace(PAGE_PATH, '/'),
    init: POST,
  }),
}

async function measure(work: Work, size: number): Promise<{ ms: number; bytes: number }> {
  let onProbe = (): void => {}
  const { windows, url, init, setUp } = work(size, () => onProbe())
  const user = setUp ? () => ({ id: 'ann', roles: [] }) : undefined
  const { app } = createPortal({ pages: [{ path: '/', windows }], user, limits: { urlLength: 100_000 } })
  if (setUp) await app.request(setUp, { method: 'POST' })
  const send = async (): Promise<void> => {
    const response = await app.request(url, init)
    if (!response.ok) throw new Error(await response.text())
    await response.arrayBuffer()
  }
  const repeats = 10_000 / size
  const times: number[] = []
  for (const _ of range(7)) {
    const start = performance.now()
    for (const _ of range(repeats)) await send()
    times.push((performance.now() - start) / repeats)
  }
  const held: number[] = []
  for (const _ of range(5)) {
    // What the last response held is let go between tasks.
    heapUsed()
    await new Promise((resume) => setTimeout(resume, 10))
    const before = heapUsed()
    onProbe = () => held.push(heapUsed() - before)
    await send()
  }
  return { ms: median(times), bytes: median(held) }
}

export async function benchGrowth(): Promise<void> {
  for (const [name, work] of Object.entries(WORK)) {
    const results = []
    for (const size of SIZES) results.push(await measure(work, size))
    const [, hundred, thousand] = results
    if (!hundred || !thousand) continue
    report(
      `Time for each of 1,000 ${name} / each of 100`,
      thousand.ms / hundred.ms / 10,
      LINEAR,
      `${results.map(({ ms }) => ms.toFixed(2)).join(', ')} ms at 10, 100, 1,000`,
    )
    report(
      `Memory for each of 1,000 ${name} / each of 100`,
      thousand.bytes / hundred.bytes / 10,
      LINEAR,
      `${results.map(({ bytes }) => (bytes / 1024).toFixed(0)).join(', ')} KB held`,
    )
  }
}

const LEVEL = { atMost: 1.05 }
const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(2)} MB`

export async function benchServerHeap(): Promise<void> {
  const app = portalApp()
  let sent = 0
  const send = async (count: number): Promise<number> => {
    for (const end = sent + count; sent < end; sent++) {
      const response = await (sent % 2 ? app.request(ACTION_PATH, POST) : app.request(`${PAGE_PATH}?w1.last=${sent}`))
      await response.arrayBuffer()
      // Finalizers run between tasks, which a loop of promises alone never gets to.
      if (sent % 100 === 0) await new Promise(setImmediate)
    }
    return heapUsed()
  }
  const early = await send(10_000)
  const late = await send(100_000)
  report(
    'Server heap after 100,000 more requests / before',
    late / early,
    LEVEL,
    `${megabytes(late)} against ${megabytes(early)}`,
  )
}

export async function benchDeployHeap(): Promise<void> {
  const version = () => {
    const ballast = range(20_000)
    return definePortlet({ name: 'hot', render: () => `${ballast.length}`, destroy() {} })
  }
  const portal = createPortal({ portlets: [version()], pages: [{ path: '/', windows: { hot: 'hot' } }] })
  const replace = async (count: number): Promise<number> => {
    for (const _ of range(count)) {
      const requests = range(10).map(async () => (await portal.app.request('/')).text())
      await Promise.all([portal.deploy({ portlets: [version()] }), ...requests])
      await new Promise(setImmediate)
    }
    return heapUsed()
  }
  const early = await replace(50)
  const late = await replace(200)
  report(
    'Server heap after 200 more hot deploys / before',
    late / early,
    LEVEL,
    `${megabytes(late)} against ${megabytes(early)}`,
  )
}
