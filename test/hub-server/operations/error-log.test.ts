import { format } from 'node:util'
import { expect, onTestFinished, test, vi } from 'vitest'
import { toWindows } from '../../support/endpoint.js'
import { openPortal, spyStore } from '../state/lab.js'

async function logOf(toThrown: (typed: string) => unknown): Promise<string> {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  const windows = toWindows({ cart: { action: (c) => Promise.reject(toThrown(c.parameters.getValue('card', ''))) } })
  const { visitor } = openPortal({ pages: [{ path: '/orders/:id', windows }], onError: undefined })
  await visitor('ann').post('/orders/%c3%a4?cart.q=hunter2&hub-window=cart&hub-do=action', { card: 'hunter2' })
  return spy.mock.calls.map((call) => format(...call)).join('\n')
}

test('has the time, the window, the path, the user and the cause', async () => {
  expect(await logOf(() => new Error('Out of stock', { cause: new TypeError('No shelf') }))).toMatch(
    /^\d{4}-\d\d-\d\dT[\d:.]+Z portlet-hub: action of cart failed at POST \/orders\/%c3%a4 for user "ann": Error: Out of stock.*TypeError: No shelf/s,
  )
})

test.each<(typed: string) => unknown>([
  (typed) => Object.assign(new Error('refused'), { parameters: [typed] }),
  (typed) => new Error('refused', { cause: { input: typed } }),
  (typed) => new AggregateError([Object.assign(new Error('refused'), { typed })]),
  (typed) => new Error(`invalid input syntax for type integer: "${typed}"`),
  (typed) => new Error('refused', { cause: new Error(`No page has the id "${typed.toUpperCase()}"`) }),
  (typed) => ({ issues: [typed] }),
])('has nothing that the user typed (%#)', async (toThrown) => {
  const log = await logOf(toThrown)
  expect(log).toContain('action of cart failed')
  expect(log).not.toContain('hunter2')
})

test("a store's error doesn't quote the form either", async () => {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  const store = spyStore()
  store.write.mockRejectedValueOnce(new Error('refused the value "hunter2"'))
  const windows = toWindows({ cart: { action: (c) => c.session.set('card', c.parameters.getValue('card')) } })
  const { visitor } = openPortal({ pages: [{ path: '/', windows }], store, onError: undefined })
  await visitor('ann').post('/?hub-window=cart&hub-do=action', { card: 'hunter2' })
  const log = spy.mock.calls.map((call) => format(...call)).join('\n')
  expect(log).toContain('for user "ann": Error: refused the value "…"')
  expect(log).not.toContain('hunter2')
})
