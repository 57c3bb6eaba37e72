// @vitest-environment happy-dom
import { register } from 'portlet-hub'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { deferred, delivered, openShop, STATE, stateOf, thrownBy } from '../support/hub-clients.js'

afterEach(() => void vi.unstubAllGlobals())

describe('a new state listener', () => {
  test('gets the current state once, after addEventListener, and disturbs no other', async () => {
    const a = await (await openShop('?a.x=1&*.color=red&a:mode=edit')).client('a')
    const listener = vi.fn()
    expect(a.addEventListener(STATE, listener)).toBeTruthy()
    expect(listener).not.toHaveBeenCalled()
    expect(a.isInProgress()).toBe(false)
    await delivered(a)
    expect(listener.mock.calls).toEqual([[STATE, stateOf({ x: ['1'], color: ['red'] }, { portletMode: 'edit' })]])
    expect(a.heard).toEqual([])
  })

  test('gets one event, with the new state, when setRenderState is on the next line', async () => {
    await openShop()
    const a = await register('a')
    const listener = vi.fn()
    a.addEventListener(STATE, listener)
    a.setRenderState(stateOf({ x: ['1'] }))
    await delivered(a)
    expect(listener.mock.calls).toEqual([[STATE, stateOf({ x: ['1'] })]])
  })

  test('still gets its event when the change on the next line is another window’s', async () => {
    const d = await (await openShop()).client('d')
    const listener = vi.fn()
    const a = await register('a')
    a.addEventListener(STATE, listener)
    d.setRenderState(stateOf({ x: ['1'] }))
    await delivered(a)
    expect(listener.mock.calls).toEqual([[STATE, stateOf({})]])
  })

  test('may start an operation from its first event', async () => {
    await openShop()
    const a = await register('a')
    const done = deferred<unknown>()
    a.addEventListener(STATE, (_, state) => (state.getValue('x') ? done.resolve(state) : a.action({ 'set.x': ['1'] })))
    expect(await done.promise).toEqual(stateOf({ x: ['1'] }))
  })

  test('gets one event when it is added while others are being told', async () => {
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const late = [vi.fn(), vi.fn()]
    a.addEventListener(STATE, () => [a, b].map((each, index) => each.addEventListener(STATE, late[index]!)))
    await a.setRenderState(stateOf({ color: ['red'] }))
    await delivered(a)
    expect(late.map(({ mock }) => mock.calls.length)).toEqual([1, 1])
  })
})

describe('the listeners of one change', () => {
  test('run in one go, after the call, with the state final, the address written and the hub busy', async () => {
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const log: unknown[] = []
    for (const portlet of [a, a, b]) {
      portlet.addEventListener(STATE, () => {
        log.push([location.search, a.isInProgress(), b.$state.get().getValue('shade'), thrownBy(a.action)])
        queueMicrotask(() => log.push(a.isInProgress()))
      })
    }

    const done = a.setRenderState(stateOf({ color: ['red'] }))
    expect(log).toEqual([])
    await done
    expect(log).toEqual([...Array(3).fill(['?*.color=red', true, 'red', 'AccessDeniedException']), false, false, false])
  })

  test('each get their own copy of the state, which is not frozen', async () => {
    const a = await (await openShop()).client('a')
    const seen: unknown[] = []
    for (let each = 0; each < 2; each++) {
      a.addEventListener(STATE, (_, state) => seen.push(state.parameters.x!.push('mine')))
    }
    await a.setRenderState(stateOf({ x: ['1'] }))
    expect(seen).toEqual([2, 2])
    expect(await a.createResourceUrl()).not.toContain('mine')
  })

  test('go on after one throws, which is reported', async () => {
    const reportError = vi.fn()
    vi.stubGlobal('reportError', reportError)
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    const fault = new Error('A fault')
    const fail = () => {
      throw fault
    }
    const after = vi.fn()
    a.$state.listen(fail)
    for (const type of [STATE, 'news']) for (const listener of [fail, after]) a.addEventListener(type, listener)

    await a.setRenderState(stateOf({ color: ['red'] }))
    b.dispatchClientEvent('news', 1)
    await delivered(a)
    expect(reportError.mock.calls).toEqual([[fault], [fault], [fault]])
    expect([after.mock.calls.length, b.heard.length, a.errors, a.isInProgress()]).toEqual([2, 1, [], false])
  })
})

describe('a removed listener', () => {
  test('misses the events that were already on their way', async () => {
    const a = await (await openShop()).client('a')
    const listener = vi.fn()
    const handles = [a.addEventListener(STATE, listener), a.addEventListener('news', listener)]
    a.dispatchClientEvent('news', 1)
    for (const handle of handles) a.removeEventListener(handle)
    await delivered(a)
    expect(listener).not.toHaveBeenCalled()
  })

  test('is not called when an earlier listener of the same change removed it', async () => {
    const a = await (await openShop()).client('a')
    const listener = vi.fn()
    a.addEventListener(STATE, () => a.removeEventListener(handle))
    const handle = a.addEventListener(STATE, listener)
    await a.setRenderState(stateOf({}))
    expect(listener).not.toHaveBeenCalled()
  })

  test('has a dead handle, and only its own portlet may remove it', async () => {
    const shop = await openShop()
    const [a, b] = [await shop.client('a'), await shop.client('b')]
    expect(thrownBy(() => b.removeEventListener(a.handle))).toBe('AccessDeniedException')
    expect(thrownBy(() => a.removeEventListener(a.handle))).toBeUndefined()
    expect([a, b].map((each) => thrownBy(() => each.removeEventListener(a.handle)))).toEqual(['TypeError', 'TypeError'])
  })
})

describe('client events', () => {
  test('reach each listener whose pattern matches anywhere in the type, after the call', async () => {
    await openShop()
    const [a, b] = [await register('a'), await register('b')]
    const log: string[] = []
    for (const [portlet, pattern] of [
      [a, 'cart'],
      [b, '^shop\\..*d$'],
      [b, '^cart'],
    ] as const) {
      portlet.addEventListener(pattern, (type) => log.push(`${pattern} ${type}`))
    }
    expect(a.dispatchClientEvent('shop.cart.add', 1)).toBe(2)
    expect([log, a.isInProgress()]).toEqual([[], false])
    await delivered(a)
    expect(log).toEqual(['cart shop.cart.add', '^shop\\..*d$ shop.cart.add'])
  })

  test('carry any payload as it is, in order, also while the hub is busy', async () => {
    const shop = await openShop()
    const a = await shop.client('a')
    const payloads = [undefined, null, 0, '', () => {}, document.body]
    const got: unknown[] = []
    a.addEventListener('news', (_, payload) => got.push(payload))
    await a.startPartialAction()
    for (const payload of payloads) a.dispatchClientEvent('news', payload)
    await delivered(a)
    expect(got.map((payload) => payloads.indexOf(payload as any))).toEqual([0, 1, 2, 3, 4, 5])
  })

  test('never mix with the hub’s own events', async () => {
    const a = await (await openShop()).client('a')
    const all = vi.fn()
    a.addEventListener('.*', all)
    await a.setRenderState(stateOf({}))
    await a.action({ fail: [] }).catch(() => {})
    expect(all).not.toHaveBeenCalled()
    expect(a.dispatchClientEvent('my.portlet.onStateChange', 1)).toBe(1)
  })

  test.each(['dispatchClientEvent', 'updateState'])('leave timers a turn in an endless exchange by %s', async (way) => {
    const a = await (await openShop()).client('a')
    const timer = deferred()
    let rounds = 0
    let hasTimerRun = false
    const answer = () => {
      if (hasTimerRun || ++rounds > 20_000) timer.resolve()
      else if (way === 'updateState') a.updateState(() => {})
      else a.dispatchClientEvent('ping', 1)
    }
    setTimeout(() => {
      hasTimerRun = true
    })
    a.addEventListener('ping', answer)
    a.addEventListener(STATE, answer)
    await timer.promise
    expect(hasTimerRun).toBe(true)
  })
})

describe('renderData', () => {
  const text = (content: string) => ({ content, mimeType: 'text/plain' })

  test('comes with the page, and each listener gets its own copy while it is fresh', async () => {
    await openShop('?data.n=1')
    const seen: unknown[] = []
    for (let each = 0; each < 2; each++) {
      const data = await register('data')
      data.addEventListener(STATE, (_, __, renderData) => {
        seen.push({ ...renderData })
        renderData!.content = 'changed'
      })
      await delivered(data)
    }
    expect(seen).toStrictEqual([text('n=1'), text('n=1')])
  })

  test('is renewed by an action, outlasts changes elsewhere, and goes stale with the window’s state', async () => {
    const shop = await openShop()
    const [data, a] = [await shop.client('data'), await shop.client('a')]
    await data.action({ 'set.n': ['2'] })
    await a.action({ 'set.x': ['1'] })
    await data.setRenderState(stateOf({ n: ['2'] }))
    await data.setRenderState(stateOf({ n: ['3'] }))
    expect(data.heard.map(({ renderData }) => renderData)).toEqual([text('n=2'), text('n=2'), undefined])
    expect(a.heard[0]!.renderData).toBeUndefined()

    const late = vi.fn()
    const again = await register('data')
    again.addEventListener(STATE, late)
    await delivered(data)
    expect(late.mock.calls).toEqual([[STATE, stateOf({ n: ['3'] })]])
  })
})
