import { runInNewContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { copyParameters } from '../../hub-protocol/parameters.js'
import { RenderState } from '../../hub-protocol/render-state.js'

describe('a render state', () => {
  test('has exactly three own properties, which start empty and may be assigned', () => {
    const state = new RenderState()
    expect(Reflect.ownKeys(state)).toEqual(['parameters', 'portletMode', 'windowState'])
    expect(state).toEqual({ parameters: {}, portletMode: 'view', windowState: 'normal' })
    expect(Object.getPrototypeOf(state.parameters)).toBe(Object.prototype)
    Object.assign(state, { parameters: { x: ['1'] }, portletMode: 'edit', windowState: 'minimized' })
    expect([state.getValue('x'), state.getPortletMode(), state.getWindowState()]).toEqual(['1', 'edit', 'minimized'])
  })

  test('reports modes and window states in lower case, however they were set', () => {
    const state = new RenderState({ parameters: {}, portletMode: 'HELP', windowState: 'Normal' })
    expect([state.portletMode, state.windowState]).toEqual(['help', 'normal'])
    state.setPortletMode('EDIT')
    state.setWindowState('MAXIMIZED')
    expect([state.portletMode, state.windowState]).toEqual(['edit', 'maximized'])
    Object.assign(state, { portletMode: 'VIEW', windowState: 'MINIMIZED' })
    expect([state.getPortletMode(), state.getWindowState()]).toEqual(['view', 'minimized'])
  })

  test('tells null, the empty string, an empty array and a missing name apart', () => {
    const state = new RenderState()
    state.setValue('null', null)
    state.setValues('empty', '')
    state.setValue('none', [])
    const names = ['null', 'empty', 'none', 'missing']
    expect(names.map((name) => state.getValues(name, 'default'))).toEqual([[null], [''], [], 'default'])
    expect(names.map((name) => state.getValue(name, 'default'))).toEqual([null, '', 'default', 'default'])
    expect([state.getValue('missing'), state.getValues('missing')]).toEqual([undefined, undefined])
  })

  test.each(['__proto__', 'constructor', 'hasOwnProperty', 'toString', '', '名😀'])('takes the name "%s"', (name) => {
    const state = new RenderState()
    expect(state.getValues(name, 'missing')).toBe('missing')
    state.setValues(name, ['1', '2'])
    const copy = state.clone()
    state.remove(name)
    expect([Object.entries(copy.parameters), Object.keys(state.parameters)]).toEqual([[[name, ['1', '2']]], []])
    expect(Object.getPrototypeOf(copy.parameters)).toBe(Object.prototype)
  })

  test('turns a lone surrogate into U+FFFD', () => {
    const state = new RenderState()
    state.setValue('a\ud800', '\udc00b')
    expect(state.parameters).toEqual({ 'a\ufffd': ['\ufffdb'] })
    expect(state.getValue('a\ud800')).toBe('\ufffdb')
    expect(copyParameters({ 'a\ud800': ['\udc00b'] })).toEqual(state.parameters)
  })

  test('shares no array with its caller or its clone', () => {
    const state = new RenderState()
    const values = ['1']
    state.setValues('x', values)
    values.push('in')
    state.getValues('x')!.push('out')
    state.clone().parameters.x!.push('clone')
    expect(state.parameters.x).toEqual(['1'])
  })

  test.each(['getValue', 'getValues', 'setValue', 'setValues', 'remove', 'setPortletMode', 'setWindowState'])(
    'refuses anything but a string as the first argument of %s',
    (method) => {
      const state: any = new RenderState()
      for (const wrong of [undefined, null, 1, ['x']]) expect(() => state[method](wrong, 'v')).toThrow(TypeError)
    },
  )

  test.each([[undefined], [1], [{}], [[{}]], [[['x']]], [Array(1)]])(
    'refuses the value %j and stays as it was',
    (value) => {
      const state = new RenderState()
      expect(() => state.setValue('x', value as any)).toThrow(TypeError)
      expect(state.parameters).toEqual({})
    },
  )
})

describe('parameters', () => {
  test('may be frozen, have no prototype or come from another realm, and their copy is plain', () => {
    const sources = [
      Object.freeze({ x: Object.freeze(['1']) }),
      Object.assign(Object.create(null), { x: ['1'] }),
      runInNewContext('({ x: ["1"] })'),
    ]
    for (const copy of sources.map(copyParameters)) {
      expect(copy).toStrictEqual({ x: ['1'] })
      expect([Object.isFrozen(copy), Object.isFrozen(copy.x)]).toEqual([false, false])
    }
  })

  test('are no array, map or form data, and hold no bare string', () => {
    for (const wrong of [null, 'x', [], new Map(), new FormData(), new URLSearchParams(), { x: 'bare' }, { x: null }]) {
      expect(() => copyParameters(wrong)).toThrow(TypeError)
    }
  })
})
