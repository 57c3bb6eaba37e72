// @vitest-environment happy-dom
import { register } from 'portlet-hub'
import { describe, expect, test, vi } from 'vitest'
import { type Client, delivered, openShop, type Shop, STATE, stateOf, thrownBy } from '../support/hub-clients.js'

const everyone = (shop: Shop) =>
  Promise.all(['a', 'b', 'c', 'd'].map(shop.client)) as Promise<[Client, Client, Client, Client]>
const told = (clients: Client[]) => clients.map(({ heard }) => heard.splice(0).map(({ state }) => state.parameters))

const ODD = Object.fromEntries([
  ['__proto__', ['p']],
  ['constructor', [null]],
  ['hasOwnProperty', ['']],
  ['empty', []],
  ['', ['*null', '*none', null, '']],
  ['a.b:c&d=%', ['中文 مرحبا 😀', 'one\ntwo', '+%20#?']],
])

describe('setRenderState', () => {
  test('tells the caller and the windows that share a changed parameter, with no request', async () => {
    const shop = await openShop()
    const all = await everyone(shop)
    const [a, , , d] = all
    await a.setRenderState(stateOf({ color: ['red'], x: ['1'] }))
    expect(told(all)).toEqual([[{ color: ['red'], x: ['1'] }], [{ shade: ['red'] }], [], []])
    await a.setRenderState(stateOf({ color: ['red'], x: ['1'] }))
    expect(told(all)).toEqual([[{ color: ['red'], x: ['1'] }], [], [], []])
    await d.setRenderState(stateOf({ color: ['private'] }))
    expect(told(all)).toEqual([[], [], [], [{ color: ['private'] }]])
    expect(shop.requests).toEqual([])
  })

  test('removes a public parameter that is left out, for all', async () => {
    const all = await everyone(await openShop('?*.color=red&a.x=1&b.y=2'))
    await all[1].setRenderState(stateOf({}))
    expect(told(all)).toEqual([[{ x: ['1'] }], [{}], [], []])
  })

  test('copies the state at the call, takes any letter case, and leaves the caller’s object alone', async () => {
    const a = await (await openShop()).client('a')
    const state = stateOf({ x: ['1'] }, { portletMode: 'EDIT', windowState: 'Docked' })
    const done = a.setRenderState(state)
    state.parameters.x!.push('later')
    await done
    expect(a.heard[0]!.state).toEqual({ parameters: { x: ['1'] }, portletMode: 'edit', windowState: 'docked' })
    expect(state).toEqual({ parameters: { x: ['1', 'later'] }, portletMode: 'EDIT', windowState: 'Docked' })
  })

  test('refuses state past the URL limit with a RangeError that names the largest window', async () => {
    const shop = await openShop(`?d.big=${'x'.repeat(150)}`, { limits: { urlLength: 200 } })
    const a = await shop.client('a')
    const room = 200 - `${location.pathname}${location.search}&a.x=`.length
    const grow = (length: number) => () => a.setRenderState(stateOf({ x: ['y'.repeat(length)] }))
    expect(thrownBy(grow(room + 1))).toBe('RangeError')
    expect(grow(room + 1)).toThrow('window "d"')
    expect(grow(300)).toThrow('window "a"')
    await expect(a.action({ 'set.x': ['y'.repeat(300)] })).rejects.toThrow(RangeError)
    expect([a.heard, a.isInProgress()]).toEqual([[], false])
    await grow(room)()
    expect((await fetch(location.href)).status).toBe(200)
  })
})

describe('action', () => {
  test('changes three windows with one request', async () => {
    const shop = await openShop()
    const all = await everyone(shop)
    await all[0].action({ 'set.color': ['red'], publish: ['hello'] })
    expect(told(all)).toEqual([[{ color: ['red'] }], [{ shade: ['red'] }], [{ ping: ['hello'] }], []])
    expect(shop.requests).toHaveLength(1)
    expect(location.search).toBe('?*.color=red&c.ping=hello')
  })

  test('tells the caller and the windows that handled an event, though no state changed', async () => {
    const all = await everyone(await openShop())
    await all[0].action({ publish: [''] })
    expect(told(all)).toEqual([[{}], [], [{}], []])
  })

  test('takes parameters and a form in either order, with the call’s values first', async () => {
    const shop = await openShop()
    const a: any = await shop.client('a')
    const form = Object.assign(document.createElement('form'), { innerHTML: '<input name="x" value="field">' })
    form.setAttribute('action', '/elsewhere')
    const call = { x: ['call'] }
    for (const args of [[], [undefined], [call], [undefined, form], [form, call], [call, form]]) await a.action(...args)
    expect(shop.actions.map(({ parameters }) => parameters.x?.join())).toEqual([
      undefined,
      undefined,
      'call',
      'field',
      'call,field',
      'call,field',
    ])
    expect(call).toEqual({ x: ['call'] })
  })

  test('keeps the whole hub busy until its reply', async () => {
    const shop = await openShop()
    const [a, , , d] = await everyone(shop)
    const reply = shop.hold()
    const done = a.action()
    await reply.arrived
    await delivered(a)
    a.removeEventListener(a.handle)
    expect([d.isInProgress(), thrownBy(d.action)]).toEqual([true, 'AccessDeniedException'])
    reply.release()
    await done
    expect(d.isInProgress()).toBe(false)
  })

  test('is not harmed by windows with no listener, or by unknown ones in the reply', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    shop.interceptNext(() => Response.json({ hub: 1, state: '*.color=red&gone.x=1', windows: [{ id: 'gone' }] }))
    await a.action()
    expect([told([a]), location.search]).toEqual([[[{ color: ['red'] }]], '?*.color=red'])
  })
})

test('operations resolve with no value, after the listeners and with the hub idle', async () => {
  const a = await (await openShop()).client('a')
  const results = [
    await a.setRenderState(stateOf({})),
    a.heard.length,
    await a.action(),
    a.heard.length,
    await a.updateState(() => 'ignored'),
    await a.setRenderState(stateOf({})),
  ]
  expect(results).toEqual([undefined, 1, undefined, 2, undefined, undefined])
})

test('any name and value stays as it is through the address, an action and a resource', async () => {
  const shop = await openShop()
  const a = await shop.client('a')
  const entries = (parameters: object) => new Map(Object.entries(parameters))
  await a.setRenderState(stateOf(ODD))
  await a.action(ODD)
  const resource = await (await fetch(await a.createResourceUrl(ODD))).json()
  const { url } = await a.startPartialAction(ODD)
  await fetch(url)

  const copies = [
    ...told([a])[0]!,
    ...shop.actions.map(({ parameters }) => parameters),
    resource.state,
    resource.parameters,
  ]
  expect(copies.map(entries)).toEqual(Array(6).fill(entries(ODD)))
})

describe('a resource URL', () => {
  test('holds no state at FULL, the window’s at PORTLET and the page’s at PAGE', async () => {
    await openShop('?*.color=red&*.topic=t&a.x=1&d.y=2')
    const a = await register('a')
    const keys = async (...args: any[]) =>
      [...new URL(await a.createResourceUrl(...args)).searchParams.keys()].filter((key) => !key.startsWith('hub-'))
    expect(await keys(null, a.constants.FULL)).toEqual([])
    expect(await keys(null, a.constants.PORTLET)).toEqual(['*.color', 'a.x'])
    for (const args of [[], [null, null, null], [undefined, a.constants.PAGE]]) {
      expect(await keys(...args)).toEqual(['*.color', '*.topic', 'a.x', 'd.y'])
    }
  })

  test('reaches the handler with its id, parameters and cacheability', async () => {
    await openShop('?a.x=1')
    const url = await (await register('a')).createResourceUrl({ q: ['1', '2'] }, 'cacheLevelPortlet', 'a/b ü')
    expect(await (await fetch(url)).json()).toEqual({
      id: 'a/b ü',
      cacheability: 'cacheLevelPortlet',
      state: { x: ['1'] },
      parameters: { q: ['1', '2'] },
    })
  })

  test('can be made inside a listener, and holds the new state', async () => {
    const a = await (await openShop()).client('a')
    let url: Promise<string> | undefined
    a.addEventListener(STATE, () => {
      url = a.createResourceUrl()
    })
    await a.setRenderState(stateOf({ x: ['new'] }))
    expect(await url).toContain('a.x=new')
  })
})

describe('the additions', () => {
  test('$state is read-only, follows the window alone, and stands in for a listener', async () => {
    const shop = await openShop('?a.x=1')
    const [a, d] = [await register('a'), await shop.client('d')]
    const seen: unknown[] = []
    const unsubscribe = a.$state.subscribe((state) => seen.push(state.getValue('x')))
    await a.action({ 'set.x': ['2'] })
    await d.setRenderState(stateOf({ x: ['other'] }))
    expect(seen).toEqual(['1', '2'])
    expect(a.$state.get()).toBe(a.$state.get())
    expect([a.$state, a.$busy].map((store) => 'set' in store)).toEqual([false, false])
    unsubscribe()
    expect(thrownBy(a.action)).toBe('NotInitializedException')
  })

  test('changing the value of $state changes nothing in the hub', async () => {
    await openShop('?a.x=1')
    const a = await register('a')
    a.$state.get().parameters.x!.push('mine')
    await a.updateState(() => {})
    expect(a.$state.get().parameters).toEqual({ x: ['1'] })
  })

  test('$busy follows each operation, and whenIdle waits for its end', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    const seen: boolean[] = []
    shop.hub.$busy.subscribe((busy) => seen.push(busy))
    await a.whenIdle()
    a.action({ fail: [] })
    await shop.hub.whenIdle()
    expect([seen, a.errors.length]).toEqual([[false, true, false], 1])
  })

  test('each of several callers of whenIdle finds the hub idle', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    a.action()
    const act = async (name: string) => {
      await a.whenIdle()
      await a.action({ [name]: [] })
    }
    await Promise.all([act('first'), act('second')])
    expect(shop.actions.map(({ parameters }) => Object.keys(parameters))).toEqual([[], ['first'], ['second']])
  })

  test('updateState waits its turn, and changes the latest state with no listener', async () => {
    const a = await (await openShop()).client('a')
    const b = await register('b')
    const append = (text: string) => b.updateState((state) => state.setValue('shade', state.getValue('shade') + text))
    await Promise.all([a.action({ 'set.color': ['r'] }), append('e'), append('d')])
    expect(told([a])).toEqual([[{ color: ['r'] }, { color: ['re'] }, { color: ['red'] }]])
  })

  test('updateState lets whoever awaited the running operation go first', async () => {
    const a = await (await openShop()).client('a')
    const running = a.setRenderState(stateOf({}))
    const waiting = a.updateState((state) => state.setValue('y', '2'))
    await running
    await a.setRenderState(stateOf({ x: ['1'] }))
    await waiting
    expect(location.search).toBe('?a.x=1&a.y=2')
  })

  test('updateState takes a returned state in place of the edited one', async () => {
    const a = await (await openShop('?a.x=1')).client('a')
    await a.updateState(() => stateOf({ y: ['2'] }))
    expect(location.search).toBe('?a.y=2')
  })

  test('updateState rejects for a bad change, and the next one still runs', async () => {
    const a = await (await openShop()).client('a')
    const results = await Promise.allSettled([
      a.updateState((state) => state.setPortletMode('config')),
      a.updateState(async (state) => state.setValue('x', '1')),
      a.updateState((state) => state.setValue('x', 'y'.repeat(8000))),
      a.updateState((state) => state.setValue('ok', '1')),
    ])
    expect(results.map((result: any) => result.reason?.name)).toEqual([
      'TypeError',
      'TypeError',
      'RangeError',
      undefined,
    ])
    expect(location.search).toBe('?a.ok=1')
  })
})

test('a client that polls isInProgress and builds on empty objects, as Vaadin’s does, works', async () => {
  const shop = await openShop()
  const a = await register('a')
  a.addEventListener(STATE, () => {})
  const state = Object.assign(a.newState(), { windowState: 'maximized', portletMode: 'edit' })
  a.setRenderState(state)
  await vi.waitUntil(() => !a.isInProgress())
  const parameters = a.newParameters()
  parameters['vaadin.ev'] = []
  parameters['vaadin.ev'][0] = 'saved'
  await a.action(parameters)
  expect(shop.actions).toEqual([{ window: 'a', parameters: { 'vaadin.ev': ['saved'] } }])
  expect(location.search).toBe('?a:mode=edit&a:state=maximized')
})
