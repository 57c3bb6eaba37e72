// Real hubs in several tabs, against two server processes and one PostgreSQL. The network drops and repeats requests
// and replies, a server is killed, and the database crashes. The seed fixes each tab's choices, though not their timing.
import { readFileSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { connect, type PortletInit } from 'portlet-hub'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { fuzzing } from '../../support/hub-fuzz.js'
import { hasPostgres } from '../../support/postgres.js'
import { Visitor } from '../../support/visitor.js'
import { temporaryFile, usePostgres } from '../stores/databases.js'
import { startServer } from './start-server.js'

const STEPS = Number(process.env.MODEL_STEPS ?? 1200)
const STEPS_IN_ROUND = Math.min(STEPS / 4, 2000)
const RETRY_PAUSES_MS = [250, 750, 1500]
const ORIGIN = 'http://127.0.0.1'

function seeded(seed: number): () => number {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

interface Tab {
  name: string
  browser: Visitor
  random(): number
  client?: PortletInit
}

describe.skipIf(!hasPostgres)('the model of actions', () => {
  const database = usePostgres()

  test(`in ${STEPS} steps none runs twice, each confirmed one has its effect, and nobody stays locked out`, {
    timeout: 120_000 + STEPS * 50,
  }, async () => {
    const address = await database().createDatabase()
    const runLog = temporaryFile()
    writeFileSync(runLog, '')
    const servers = await Promise.all([startServer(address, runLog), startServer(address, runLog)])
    onTestFinished(async () => {
      vi.unstubAllGlobals()
      await Promise.all(servers.map(({ kill }) => kill()))
    })

    const { fetch, setTimeout } = globalThis
    const { seed } = fuzzing(0)
    const send = (url: string, init: RequestInit) =>
      fetch(servers[Number(new Headers(init.headers).get('x-server'))]!.origin + url, init)
    const browsers = ['ann', 'bob', undefined].map((login) => new Visitor(send, login))
    const tabs: Tab[] = Array.from({ length: 8 }, (_, at) => ({
      name: `${at}`,
      browser: browsers[at % 3]!,
      random: seeded(seed + at * 7919),
    }))
    const strays = new Set<Promise<unknown>>()
    const seen: Record<string, number> = {}
    const count = (what: string) => Object.assign(seen, { [what]: (seen[what] ?? 0) + 1 })
    const answers = new Map<string, string>()
    let isStormy = false

    vi.stubGlobal('setTimeout', (task: () => void, ms: number, ...rest: []) =>
      setTimeout(task, RETRY_PAUSES_MS.includes(ms) ? ms / 10 : ms, ...rest),
    )
    vi.stubGlobal('fetch', async (url: string, { method, body, headers }: RequestInit) => {
      const { browser, random } = tabs[Number(new Headers(headers).get('x-tab'))]!
      const deliver = (server = Math.floor(random() * 2)) =>
        browser.fetch(url.slice(ORIGIN.length), { method, body, headers: { 'x-server': `${server}` } })
      const stray = (ms: number, server = Math.floor(random() * 2)) => {
        const done = sleep(ms)
          .then(async () => (await deliver(server)).text())
          .catch(() => {})
          .finally(() => strays.delete(done))
        strays.add(done)
      }
      const faults = ['dropped', 'lost', 'cut off', 'gateway', 'doubled', 'repeated late']
      const fault = isStormy ? faults[Math.floor(random() * 15)] : undefined
      if (fault) count(fault)
      if (fault === 'doubled' || fault === 'cut off') stray(0)
      if (fault === 'repeated late') stray(random() * 200)
      if (fault === 'dropped' || fault === 'cut off') throw new TypeError('fetch failed')
      const response = await deliver()
      if (fault !== 'lost' && fault !== 'gateway') return response
      await response.text()
      if (fault === 'lost') throw new TypeError('fetch failed')
      return new Response('Bad gateway', { status: 502 })
    })

    const clear = async (browser: Visitor) =>
      (await browser.post('/list?hub-window=list&hub-do=action', { 'javax.portlet.action': 'clear' })).status
    for (const browser of browsers) expect(await clear(browser)).toBe(303)
    for (const tab of tabs) {
      const hub = await connect(`${ORIGIN}/list`, { headers: { 'x-tab': tab.name } })
      onTestFinished(hub.destroy)
      tab.client = await hub.register('list')
      tab.client.addEventListener('portlet.onStateChange', () => {})
    }

    /** Sends one form, and again while the hub has no outcome for it, as an impatient user would. */
    async function submit({ client, random }: Tab, id: string): Promise<string> {
      const fails = random() < 0.05
      const parameters = {
        'javax.portlet.action': ['add'],
        id: [id],
        ms: [`${Math.floor(random() ** 4 * 20)}`],
        isPreference: random() < 0.3 ? ['1'] : [],
        fails: fails ? ['1'] : [],
      }
      for (let tries = 0; ; tries++) {
        await client!.whenIdle()
        const code = await client!.action(parameters).then(
          () => 'confirmed',
          (error) => error.code,
        )
        answers.set(id, `${answers.get(id) ?? id} ${code}`)
        if (['confirmed', 'portlet', 'unsure'].includes(code) || tries === 3) return code
        await sleep(200)
      }
    }

    const disasters = [
      async () => {},
      async (round: number) => {
        const index = (round >> 2) % 2
        await servers[index]!.kill()
        servers[index] = await startServer(address, runLog)
      },
      () => database().stop('immediate').then(database().start),
      () => database().stop('fast').then(database().start),
    ]

    for (let round = 0; round * STEPS_IN_ROUND < STEPS; round++) {
      const results: { id: string; browser: Visitor; code: string }[] = []
      let step = 0
      let disaster: Promise<void> | undefined
      isStormy = true
      await Promise.all(
        tabs.map(async (tab) => {
          while (step++ < STEPS_IN_ROUND) {
            const id = `${round}.${step}`
            if (step > STEPS_IN_ROUND / 3) disaster ??= disasters[round % 4]!(round)
            results.push({ id, browser: tab.browser, code: await submit(tab, id) })
          }
        }),
      )
      isStormy = false
      await Promise.all([disaster, ...strays])

      const runs = readFileSync(runLog, 'utf8').split('\n').filter(Boolean)
      const repeated = runs.sort().filter((id, index) => id === runs[index - 1])
      expect(repeated.map((id) => answers.get(id) ?? id)).toEqual([])
      for (const browser of browsers) {
        const read = async () =>
          (await browser.fetch('/list?hub-window=list&hub-do=resource')).json().catch(() => undefined)
        await expect.poll(read, { timeout: 30_000 }).toBeDefined()
        const ids: string[] = await read()
        const own = results.filter((each) => each.browser === browser)
        expect(own.filter(({ id, code }) => code === 'confirmed' && !ids.includes(id)).map(({ id }) => id)).toEqual([])
        expect(own.filter(({ id, code }) => code === 'portlet' && ids.includes(id)).map(({ id }) => id)).toEqual([])
        expect([ids.length, ids.filter((id) => !own.some((each) => each.id === id))]).toEqual([new Set(ids).size, []])
        expect(await clear(browser)).toBe(303)
      }
      // With the network alone at fault, nothing is unsure.
      if (round % 4 === 0) expect(results.filter(({ code }) => code === 'unsure')).toEqual([])
      for (const { code } of results) count(code)
    }
    expect(seen.confirmed).toBeGreaterThan(STEPS * 0.75)
    for (const what of ['dropped', 'lost', 'cut off', 'gateway', 'doubled', 'repeated late', 'portlet'])
      expect(seen[what]).toBeGreaterThan(0)
    if (process.env.MODEL_STEPS) console.log(seen)
  })
})
