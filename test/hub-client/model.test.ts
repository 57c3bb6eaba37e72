// The real hub against the real container, through random calls, history moves and broken replies. A model that knows
// nothing of the codec says what every window must show. `FUZZ_RUNS=5000` makes it a long run.
import fc from 'fast-check'
import { Hono } from 'hono'
import { connect, type PortletInit } from 'portlet-hub'
import { createPortal } from 'portlet-hub/server'
import { afterEach, expect, test, vi } from 'vitest'
import { deferred, delivered, ERROR, memoryRouter, STATE, stateOf } from '../support/hub-clients.js'
import { fuzzing } from '../support/hub-fuzz.js'
import { hubPortal } from '../support/hub-portal.js'

const ORIGIN = 'http://localhost'
const IDS = ['a', 'b', 'c', 'd'] as const
const SHARED = ['a.color', 'b.shade']
const TIMEOUT_MS = 10_000

type Id = (typeof IDS)[number]
type Values = (string | null)[]
/** Values by `window.name`. */
type Model = Record<string, Values>

const CODES = {
  none: undefined,
  throws: 'portlet',
  unsent: 'network',
  lost: 'network',
  broken: 'network',
  stalled: 'timeout',
  cut: 'unreadable',
  garbled: 'unreadable',
  gateway: 'http',
}
type Fault = keyof typeof CODES

const anyChange = fc.record({
  id: fc.constantFrom(...IDS),
  name: fc.constantFrom('x', 'color', 'shade'),
  values: fc.constantFrom<Values>(['1'], ['2'], [null], [''], [], ['*null', 'é &']),
})
type Change = typeof anyChange extends fc.Arbitrary<infer T> ? T : never

const anyStep = fc.record({
  kind: fc.constantFrom('set', 'update', 'action', 'action', 'partial', 'back', 'forward'),
  change: anyChange,
  publish: fc.boolean(),
  fault: fc.oneof(fc.constant<Fault>('none'), fc.constantFrom(...(Object.keys(CODES) as Fault[]))),
  /** Whether the fault spares the hub's retries. */
  passes: fc.boolean(),
  /** What happens while the reply is on its way. */
  meanwhile: fc.constantFrom('nothing', 'nothing', 'back', 'forward', 'update'),
  /** What the first listener to be called does. */
  reaction: fc.constantFrom('nothing', 'throw', 'update', 'dispatch'),
  other: anyChange,
})
type Step = typeof anyStep extends fc.Arbitrary<infer T> ? T : never

function apply(model: Model, { id, name, values }: Change): Model {
  const key = `${id}.${name}`
  return { ...model, ...Object.fromEntries((SHARED.includes(key) ? SHARED : [key]).map((each) => [each, values])) }
}

const parametersOf = (model: Model, id: Id) =>
  Object.fromEntries(Object.entries(model).flatMap(([key, values]) => (key[0] === id ? [[key.slice(2), values]] : [])))

const isSame = (a: Model, b: Model) =>
  JSON.stringify(Object.entries(a).sort()) === JSON.stringify(Object.entries(b).sort())

async function spoil(fault: Fault, send: () => Promise<Response>, wait: () => Promise<void>): Promise<Response> {
  const response = fault === 'unsent' ? undefined : await send()
  const text = (await response?.text()) ?? ''
  await wait()
  if (fault === 'unsent' || fault === 'lost') throw new TypeError('fetch failed')
  if (fault === 'broken')
    return new Response(new ReadableStream({ pull: (stream) => stream.error(new Error('reset')) }))
  if (fault === 'gateway') return new Response('Bad gateway', { status: 502 })
  const body = fault === 'cut' ? text.slice(0, -1) : fault === 'garbled' ? text.replace('"state"', '"st@te"') : text
  return new Response(body, { status: response?.status })
}

async function run(steps: Step[]): Promise<void> {
  const { options, actions } = hubPortal()
  const portal = createPortal(options)
  const app = new Hono().route('/', portal.app)
  let intercept: ((send: () => Promise<Response>) => Promise<Response>) | undefined
  // It ignores the abort signal, so that replies arrive also after their operation has ended.
  vi.stubGlobal('fetch', (url: string, { signal: _, ...init }: RequestInit = {}) => {
    const send = async () => app.fetch(new Request(url, init))
    return intercept && /hub-do=(action|partial)/.test(url) ? intercept(send) : send()
  })
  const reported = vi.fn()
  vi.stubGlobal('reportError', reported)

  const router = memoryRouter('/shop')
  const hub = await connect(`${ORIGIN}/shop`, { history: router, timeout: TIMEOUT_MS })
  const portlets = {} as Record<Id, PortletInit>
  const shown: Partial<Record<Id, unknown>> = {}
  const errors: string[] = []
  let react: (() => void) | undefined
  for (const id of IDS) {
    portlets[id] = await hub.register(id)
    portlets[id].addEventListener(STATE, () => {
      const reaction = react
      react = undefined
      reaction?.()
    })
    portlets[id].addEventListener(STATE, (_, state) => Object.assign(shown, { [id]: state.parameters }))
    portlets[id].addEventListener(ERROR, (_, { code }) => errors.push(`${id} ${code}`))
  }
  await delivered(portlets.a)

  const entries: Model[] = [{}]
  let position = 0
  const current = () => entries[position]!
  const commit = (model: Model) => isSame(model, current()) || entries.splice(++position, Infinity, model)
  const update = ({ id, name, values }: Change) => portlets[id].updateState((state) => state.setValues(name, values))
  const move = (direction: string): boolean => {
    const [before, steps] = [position, direction === 'back' ? -1 : 1]
    position = Math.max(0, Math.min(entries.length - 1, position + steps))
    router.go(steps)
    return position !== before
  }

  for (const [index, { kind, change, publish, fault, passes, meanwhile, reaction, other }] of steps.entries()) {
    const portlet = portlets[change.id]
    const queued: Promise<void>[] = []
    const expected = { errors: [] as string[], actions: 0, reported: 0 }
    const queueOther = () => queued.push(update(other))
    react = () => {
      expect(portlet.isInProgress()).toBe(true)
      if (reaction === 'update') queueOther()
      if (reaction === 'dispatch') portlet.dispatchClientEvent('news', null)
      if (reaction === 'throw') throw new Error(`Fault ${++expected.reported}`)
    }

    if (kind === 'back' || kind === 'forward') move(kind)
    else if (kind === 'set' || kind === 'update') {
      commit(apply(current(), change))
      await (kind === 'set' ? portlet.setRenderState(stateOf(parametersOf(current(), change.id))) : update(change))
    } else {
      const [arrived, released] = [deferred(), deferred()]
      let tries = 0
      intercept = (send) =>
        spoil(passes && tries++ ? 'none' : fault, send, () => {
          arrived.resolve()
          return released.promise
        })
      const parameters = {
        step: [`${index}`],
        [`set.${change.name}`]: change.values,
        ...(publish && { publish: ['p'] }),
        ...(fault === 'throws' && { fail: [] }),
      }
      const partial = async () => {
        const { url, setPageState } = await portlet.startPartialAction(parameters)
        setPageState(
          await fetch(url, { method: 'POST' })
            .then((response) => response.text())
            .catch(() => null),
        )
      }
      const settled = (kind === 'action' ? portlet.action(parameters) : partial()).catch(({ code }) => code)
      await arrived.promise
      expect(() => portlets[other.id].action()).toThrow('busy')
      if (meanwhile === 'update') queueOther()
      const isAborted = (meanwhile === 'back' || meanwhile === 'forward') && move(meanwhile)
      await delivered(portlet)
      if (fault === 'stalled') await vi.advanceTimersByTimeAsync(TIMEOUT_MS)
      const hasRunOther = meanwhile === 'update' && fault === 'stalled'
      if (fault === 'stalled') await hub.whenIdle()
      released.resolve()
      const outcome = await settled

      // The token of a partial action has no status, and one that comes late still counts.
      const isTokenBad = kind === 'partial' && (CODES[fault] === 'network' || fault === 'gateway')
      const isMended = kind === 'action' && passes && !isAborted && fault !== 'throws' && fault !== 'stalled'
      const code = isAborted ? 'aborted' : isTokenBad ? 'unreadable' : isMended ? undefined : CODES[fault]
      if (kind === 'action') expect(outcome).toBe(code)
      if (code) expected.errors.push(`${change.id} ${code}`)
      if (!code || (kind === 'partial' && code === 'timeout' && !hasRunOther)) {
        commit({ ...apply(current(), change), ...(publish && { 'c.ping': ['p'] }) })
      }
      expected.actions = fault === 'unsent' && !isMended ? 0 : 1
    }

    await delivered(portlet)
    await hub.whenIdle()
    await Promise.all(queued)
    await delivered(portlet)
    await hub.whenIdle()
    if (queued.length) commit(apply(current(), other))

    expect(portlet.isInProgress()).toBe(false)
    expect({
      errors: errors.splice(0),
      actions: actions.splice(0).length,
      reported: reported.mock.calls.length,
    }).toEqual(expected)
    reported.mockClear()
    expect(router.entries).toHaveLength(entries.length)
    const reloaded = await connect(ORIGIN + router.url())
    for (const id of IDS) {
      const views = [
        shown[id],
        portlets[id].$state.get().parameters,
        (await reloaded.register(id)).$state.get().parameters,
      ]
      expect(views).toEqual(Array(3).fill(parametersOf(current(), id)))
    }
    reloaded.destroy()
  }
  hub.destroy()
  await portal.close()
  expect(vi.getTimerCount()).toBe(0)
}

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

test('hub, address and portal agree after every step, and no action runs twice', async () => {
  // The clock moves only when a step says so. The hub's pauses, for the event loop and between tries, take no time.
  const { setTimeout } = globalThis
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const fake = globalThis.setTimeout
  vi.stubGlobal('setTimeout', (task: () => void, ms?: number) =>
    ms && ms >= TIMEOUT_MS ? fake(task, ms) : setTimeout(task),
  )
  await fc.assert(fc.asyncProperty(fc.array(anyStep, { minLength: 1, maxLength: 25, size: 'max' }), run), fuzzing(40))
})
