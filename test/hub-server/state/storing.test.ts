import { type ActionContext, type Preferences, type ResourceContext, ValidatorException } from 'portlet-hub/server'
import { describe, expect, test, vi } from 'vitest'
import { createGate, openLab, spyStore } from './lab.js'

async function storeX({ preferences }: { preferences: Preferences }, value = '1'): Promise<void> {
  preferences.setValue('x', value)
  await (preferences as ActionContext['preferences']).store()
}

describe.each([
  ['a user', 'ann'],
  ['a visitor', undefined],
])('store() for %s', (_, login) => {
  test.each(['action', 'event', 'resource'] as const)('works in %s', async (phase) => {
    const who = openLab().browser(login)
    await who[phase](storeX)
    expect(await who.preferences()).toEqual({ x: ['1'] })
  })

  test.each(['head', 'render'] as const)('is refused in %s', async (phase) => {
    const who = openLab().browser(login)
    await expect(who[phase](storeX)).rejects.toThrow(`can't be stored in ${phase}`)
    expect(await who.preferences()).toEqual({})
  })

  test('is one write, made by the time that it resolves, and outlasts a failing action', async () => {
    const store = spyStore()
    const who = openLab({}, { store }).browser(login)
    const failing = who.action(async (c) => {
      c.preferences.setValue('y', '2')
      await storeX(c)
      throw new Error(
        `after ${store.write.mock.settledResults.filter(({ type }) => type === 'fulfilled').length} write`,
      )
    })
    await expect(failing).rejects.toThrow('after 1 write')
    expect(await who.preferences()).toEqual({ x: ['1'], y: ['2'] })
  })

  test('two requests that store different names both keep their change', async () => {
    const who = openLab({ concurrent: true }).browser(login)
    await who.store({ x: '0', y: '0' })
    const gate = createGate()
    const slow = who.action((c) => gate.pass().then(() => storeX(c)))
    await gate.reached
    await who.store({ y: '2' })
    gate.open()
    await slow
    expect(await who.preferences()).toEqual({ x: ['1'], y: ['2'] })
  })

  test('overlapping calls in one handler take effect in order', async () => {
    const who = openLab({ validatePreferences: async () => [] }).browser(login)
    await who.action((c) => Promise.all([storeX(c, '1'), storeX(c, '2'), storeX(c, '3')]))
    expect(await who.preferences()).toEqual({ x: ['3'] })
  })

  test('throws past 256 KB for the window, and changes nothing', async () => {
    const who = openLab().browser(login)
    const large = 'é'.repeat(125_000)
    await who.store({ large })
    await who.store({ large }, { window: 'b' })
    await expect(who.store({ x: '1', more: 'x'.repeat(13_000) })).rejects.toThrow(/window "a".*limits.storedBytes/)
    expect(Object.keys(await who.preferences())).toEqual(['large'])
  })
})

test("an action's events see what it stored, and not what it only set", async () => {
  const seen = vi.fn()
  const lab = openLab({ events: { ping: (c) => c.namespace === 'a' && seen(c.preferences.getMap()) } })
  const ann = lab.browser('ann')
  await ann.action(async (c) => {
    await storeX(c)
    c.preferences.setValue('y', 'not stored')
  })
  expect(seen.mock.calls).toEqual([[{ x: ['1'] }]])
  expect(await ann.preferences()).toEqual({ x: ['1'] })
})

test('a forgotten await is reported, and is no unhandled rejection', async () => {
  const gate = createGate()
  const lab = openLab({ validatePreferences: gate.pass })
  const ann = lab.browser('ann')
  await ann.action((c) => {
    c.preferences.setValue('x', '1')
    c.preferences.store()
  })
  gate.open()
  await vi.waitFor(() => expect(String(lab.errors)).toContain('needs an await'))
  expect(await ann.preferences()).toEqual({})
})

test.each(['action', 'resource'] as const)('%s that has run out of time stores nothing', async (phase) => {
  const ann = openLab({}, { limits: { handlerMs: 20 } }).browser('ann')
  const late = ann[phase](async (c: ActionContext | ResourceContext) => {
    await new Promise((resolve) => c.signal.addEventListener('abort', resolve))
    await storeX(c)
  })
  await expect(late).rejects.toThrow('had ended')
  expect(await ann.preferences()).toEqual({})
})

test('a resource may store after its response has started', async () => {
  const ann = openLab().browser('ann')
  await storeX(await ann.resource((c) => c))
  expect(await ann.preferences()).toEqual({ x: ['1'] })
})

describe('the validator', () => {
  const validatePreferences = (p: Preferences) => p.getNames().filter((name) => p.getValue(name) === 'bad')

  test('refuses with the failed names, and then nothing is stored', async () => {
    const ann = openLab({ validatePreferences }).browser('ann')
    const error = await ann.store({ x: 'bad', y: 'good', z: 'bad' }).catch((error) => error)
    expect(error).toBeInstanceOf(ValidatorException)
    expect(error.failedNames).toEqual(['x', 'z'])
    expect(await ann.preferences()).toEqual({})
  })

  test('lets the handler mend the value and try again', async () => {
    const ann = openLab({ validatePreferences }).browser('ann')
    await ann.action((c) => {
      c.preferences.setValue('y', 'good')
      return storeX(c, 'bad').catch(() => storeX(c, 'mended'))
    })
    expect(await ann.preferences()).toEqual({ x: ['mended'], y: ['good'] })
  })

  test('may throw its own exception, and also guards config mode', async () => {
    const error = new ValidatorException('No', ['x'])
    const root = openLab({ validatePreferences: () => Promise.reject(error) }).browser('root+admin')
    await expect(root.store({ x: '1' }, { mode: 'config' })).rejects.toBe(error)
  })

  test('must not answer with a boolean', async () => {
    const ann = openLab({ validatePreferences: () => false as never }).browser('ann')
    await expect(ann.store({ x: '1' })).rejects.toThrow('must return an array of the names that fail')
  })

  test('has seen every value that is stored, even if the handler goes on writing', async () => {
    const ann = openLab({ validatePreferences: async (p) => validatePreferences(p) }).browser('ann')
    await ann.action(async (c) => {
      const storing = storeX(c, 'good')
      c.preferences.setValue('x', 'bad')
      await storing
    })
    expect(await ann.preferences()).toEqual({ x: ['good'] })
  })
})

describe("the portal's store", () => {
  test('is read once for a request, before any handler', async () => {
    const store = spyStore()
    const ann = openLab({}, { store }).browser('ann')
    await ann.action((c) => c.session.set('n', 1))
    store.read.mockClear()
    await ann.action(async (c) => {
      expect(store.read).toHaveBeenCalledOnce()
      await storeX(c)
    })
    expect(store.read).toHaveBeenCalledOnce()
  })

  test.each(['read', 'write'] as const)('gives a 503 without details when its %s fails', async (method) => {
    const store = spyStore()
    const error = new Error('password=hunter2')
    store[method].mockImplementation(() => {
      throw error
    })
    const lab = openLab({ action: (c) => storeX(c) }, { store })
    const response = await lab.browser('ann').post('/?hub-window=a&hub-do=action')
    expect([response.status, await response.text()]).toEqual([503, expect.stringMatching(/^The portal's database is/)])
    expect(lab.errors).toEqual([error])
  })
})
