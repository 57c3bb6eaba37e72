// @vitest-environment happy-dom
import { createHub, register } from 'portlet-hub'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { delivered, ERROR, openShop, STATE, stateOf, thrownBy } from '../support/hub-clients.js'

const listener = () => {}
const form = (markup = '<form></form>') =>
  Object.assign(document.createElement('div'), { innerHTML: markup }).firstElementChild

const WRONG_CALLS: Record<string, () => unknown[][]> = {
  addEventListener: () => [
    [],
    [STATE],
    [STATE, listener, 1],
    [null, listener],
    [1, listener],
    [/x/, listener],
    [STATE, null],
    [STATE, 'code'],
    ['portlet.other', listener],
    ['portlet.*', listener],
    ['(', listener],
  ],
  removeEventListener: () => [[], [null], [undefined], ['unknown'], [{}], ['a', 'b']],
  dispatchClientEvent: () => [[], ['x'], ['x', 1, 2], [null, 1], [1, 1], [STATE, 1], [ERROR, 1], ['portlet.x', 1]],
  setRenderState: () => [
    [],
    [null],
    [undefined],
    ['state'],
    [[]],
    [stateOf({}), 1],
    [{ portletMode: 'view', windowState: 'normal' }],
    [{ parameters: {}, windowState: 'normal' }],
    [{ parameters: {}, portletMode: 'view' }],
    [stateOf(null as any)],
    [stateOf({ x: 'bare' as any })],
    [stateOf({ x: [{} as any] })],
    [stateOf({ x: [undefined as any] })],
    [stateOf({}, { portletMode: 'config' })],
    [stateOf({}, { portletMode: 1 as any })],
    [stateOf({}, { windowState: 'floating' })],
  ],
  action: () => [
    [null],
    [{}, null],
    [null, form()],
    ['x'],
    [1],
    [[]],
    [new Map()],
    [{ x: 'bare' }],
    [{}, {}],
    [form(), form()],
    [{}, form(), {}],
    [form('<div></div>')],
    [form('<form method="post" enctype="text/plain"></form>')],
    [form('<form enctype="multipart/form-data"></form>')],
    [form('<form method="get" enctype="multipart/form-data"></form>')],
    [form('<form method="post"><input type="file" name="file"></form>')],
  ],
  startPartialAction: () => [[null], ['x'], [{ x: 'bare' }], [{}, {}], [form()]],
  createResourceUrl: () => [
    ['x'],
    [{ x: 'bare' }],
    [{}, 'cacheLevelNone'],
    [{}, {}],
    [{}, null, 1],
    [{}, null, 'id', 1],
  ],
  newState: () => [[null], ['x'], [stateOf({ x: 'bare' as any })]],
  newParameters: () => [[null], ['x'], [{ x: 'bare' }]],
  updateState: () => [[], [null], [stateOf({})]],
}
WRONG_CALLS.setPortletState = WRONG_CALLS.setRenderState!

describe('a wrong call', () => {
  test.each(Object.keys(WRONG_CALLS))('of %s throws a TypeError at once, before the other checks', async (name) => {
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const unready = await register('d')
    const calls = WRONG_CALLS[name]!()
    const outcomes = (portlet: any) => calls.map((args) => thrownBy(() => portlet[name](...args)))
    const expected = calls.map(() => 'TypeError')

    expect(outcomes(a)).toEqual(expected)
    expect(outcomes(unready)).toEqual(expected)
    expect(a.isInProgress()).toBe(false)
    const running = b.setRenderState(stateOf({}))
    expect(outcomes(a)).toEqual(expected)
    await running
    expect([a.heard, a.errors, shop.requests, location.search]).toEqual([[], [], [], ''])
  })

  test.each([
    ['setRenderState', stateOf({ x: ['1'] })],
    ['action', {}],
    ['startPartialAction', {}],
  ])('%s is refused while the hub is busy, and only then for want of a listener', async (name, argument) => {
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const unready = await register('d')
    unready.addEventListener(ERROR, listener)
    unready.addEventListener('other', listener)
    const outcome = (portlet: any) => thrownBy(() => portlet[name](argument))

    const running = b.setRenderState(stateOf({}))
    expect([a, b, unready].map(outcome)).toEqual(Array(3).fill('AccessDeniedException'))
    expect(a.isInProgress()).toBe(true)
    await running
    expect(outcome(unready)).toBe('NotInitializedException')
    a.removeEventListener(a.handle)
    expect(outcome(a)).toBe('NotInitializedException')
    expect([a.heard, shop.requests, location.search, a.isInProgress()]).toEqual([[], [], '', false])
  })

  test('says what to do', async () => {
    const shop = await openShop()
    const a = await shop.hub.register('a')
    expect(() => a.action()).toThrow('Add a portlet.onStateChange listener for "a"')
    expect(() => a.setRenderState(stateOf({}, { portletMode: 'x' }))).toThrow('use one of view, help, edit')
    expect(() => a.newParameters({ size: 'L' } as any)).toThrow('"size" must be an array')
    expect(() => a.refresh()).toThrow('portlet-hub/dom')
  })
})

describe('register', () => {
  test('takes exactly one string', async () => {
    const { hub } = await openShop()
    for (const each of [register, hub.register] as any[]) {
      for (const args of [[], [null], [undefined], [1], [['a']], ['a', 'b']]) {
        expect(thrownBy(() => each(...args))).toBe('TypeError')
      }
    }
  })

  test.each(['missing', '', '*', 'constructor', '__proto__'])('rejects for the id "%s"', async (id) => {
    await openShop()
    await expect(register(id)).rejects.toThrow(`no window "${id}"`)
  })

  test('may be called many times, and the results share the window’s listeners', async () => {
    const first = await (await openShop()).client('a')
    const second = await register('a')
    await second.setRenderState(stateOf({ x: ['1'] }))
    second.removeEventListener(first.handle)
    await second.updateState((state) => state.remove('x'))
    expect(first.heard).toHaveLength(1)
  })

  test('gives the modes in declared order, the window states and the constants', async () => {
    await openShop()
    const a = await register('a')
    expect(a.portletModes).toEqual(['view', 'help', 'edit'])
    expect(a.windowStates).toEqual(['normal', 'minimized', 'maximized', 'docked'])
    expect(a.constants).toEqual({
      VIEW: 'view',
      EDIT: 'edit',
      HELP: 'help',
      NORMAL: 'normal',
      MINIMIZED: 'minimized',
      MAXIMIZED: 'maximized',
      FULL: 'cacheLevelFull',
      PORTLET: 'cacheLevelPortlet',
      PAGE: 'cacheLevelPage',
    })
  })

  test('gives lists that a client may change without changing what is allowed', async () => {
    const a = await (await openShop()).client('a')
    a.portletModes.push('config')
    a.windowStates.length = 0
    expect(thrownBy(() => a.setRenderState(stateOf({}, { portletMode: 'config' })))).toBe('TypeError')
    expect((await register('a')).windowStates).toHaveLength(4)
  })

  test('gives functions that work detached', async () => {
    await openShop()
    const { ...loose } = await register('a')
    const call = (name: string, ...args: unknown[]) => (loose as any)[name].apply(undefined, args)
    const heard: unknown[] = []
    const handle = call('addEventListener', STATE, (_: string, state: any) => heard.push(state.getValue('x')))
    await call('setPortletState', call('newState', stateOf({ x: ['1'] })))
    await call('action', call('newParameters', { 'set.x': ['2'] }))
    await call('updateState', (state: any) => state.setValue('x', '3'))
    const { url, setPageState } = await call('startPartialAction', { 'set.x': ['4'] })
    setPageState(await (await fetch(url)).text())
    await call('whenIdle')
    call('removeEventListener', handle)
    await delivered(loose)

    expect(heard).toEqual(['1', '2', '3', '4'])
    expect([call('isInProgress'), call('dispatchClientEvent', 'x', 1)]).toEqual([false, 0])
    expect(await call('createResourceUrl')).toContain('a.x=4')
  })
})

test('numbers and booleans in a value array become strings', async () => {
  const a = await (await openShop()).client('a')
  await a.setRenderState(stateOf({ x: [1, true, null] as any }))
  expect(a.$state.get().getValues('x')).toEqual(['1', 'true', null])
})

test('thousands of changes in a row end under fake timers', async () => {
  const a = await (await openShop()).client('a')
  createHub({ history: false })
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  for (let count = 1; count <= 2000; count++) await a.setRenderState(stateOf({ x: [`${count}`] }))
  expect(a.$state.get().getValue('x')).toBe('2000')
})
