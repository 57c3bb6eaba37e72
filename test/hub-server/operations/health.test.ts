import { UnavailableException } from 'portlet-hub/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { toWindows } from '../../support/endpoint.js'
import { createFaultyBroker } from '../live/stream.js'
import { openPortal, spyStore } from '../state/lab.js'

const WELL = { ok: true, store: true, broker: true, unavailablePortlets: [] }

test('says whether the store and the broker answer, and that the portal is closing', async () => {
  const [store, broker] = [spyStore(), createFaultyBroker()]
  const { portal } = openPortal({ pages: [], store, broker })
  expect(await portal.health()).toEqual(WELL)
  store.read.mockImplementationOnce(() => {
    throw new Error('down')
  })
  expect(await portal.health()).toEqual({ ...WELL, ok: false, store: false })
  broker.isDown = true
  expect(await portal.health()).toEqual({ ...WELL, ok: false, broker: false })
  broker.isDown = false
  await portal.close()
  expect(await portal.health()).toEqual({ ...WELL, ok: false })
})

test('gives up on a store that hangs', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const health = openPortal({ pages: [], store: { ...spyStore(), read: () => new Promise(() => {}) } }).portal.health()
  await vi.advanceTimersByTimeAsync(2000)
  expect(await health).toMatchObject({ ok: false, store: false })
})

test('names the portlets that are unavailable', async () => {
  const windows = toWindows({ a: {}, b: { render: () => Promise.reject(new UnavailableException('closed', 60)) } })
  const { portal, visitor } = openPortal({
    applications: [{ name: 'shop', portlets: [windows.b!] }],
    pages: [{ path: '/', windows: { ...windows, b: 'shop/b' } }],
  })
  await visitor().text('/')
  expect(await portal.health()).toEqual({ ...WELL, unavailablePortlets: ['shop/b'] })
})
