import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { applyFields, followLink } from '../../hub-protocol/link.js'
import {
  changedWindows,
  type PageState,
  parseState,
  readWindow,
  type WindowInfo,
  writeWindow,
} from '../../hub-protocol/page-state.js'
import { decodeState, encodeState, isHubKey } from '../../hub-protocol/page-url.js'
import { parseQuery } from '../../hub-protocol/query.js'
import type { RenderStateInit } from '../../hub-protocol/render-state.js'
import { fuzzing } from '../support/hub-fuzz.js'

const info = (id: string, publicParameters: Record<string, string> = {}): WindowInfo => ({
  id,
  modes: ['view', 'edit'],
  windowStates: ['normal', 'maximized'],
  publicParameters,
})
const INFOS = [
  info('a', { color: 'color' }),
  info('ab', Object.fromEntries([['__proto__', 'color']])),
  info('$ü', { x: 'a.b:c' }),
  info('__proto__'),
]
const windows = new Map(INFOS.map((window) => [window.id, window]))
const decode = (query: string) => decodeState(windows, parseQuery(query))
const view = (page: PageState, window: WindowInfo) => {
  const state = readWindow(page, window)
  return { ...state, parameters: new Map(Object.entries(state.parameters)) }
}

const PIECES = [
  ...'color __proto__ constructor x * *null *none null mode state edit MAXIMIZED view'.split(' '),
  ...'hub- . : & = + ? # % %3A %zz %E4%B8 %00'.split(' '),
  ...[' ', '\n', '\ufeff', '\ud800', '😀', ...windows.keys()],
]
const piece = fc.constantFrom(...PIECES)
const text = fc.oneof(piece, fc.string({ unit: piece, maxLength: 4 }), fc.string({ unit: 'binary', maxLength: 5 }))
const anyState: fc.Arbitrary<RenderStateInit> = fc.record({
  parameters: fc
    .array(fc.tuple(text, fc.array(fc.option(text), { maxLength: 3 })), { maxLength: 4 })
    .map((entries) => Object.fromEntries(entries)),
  portletMode: fc.constantFrom('view', 'EDIT'),
  windowState: fc.constantFrom('normal', 'maximized'),
})
const anyWindow = fc.constantFrom(...INFOS)
const write = (page: PageState, window: WindowInfo, state: RenderStateInit) =>
  writeWindow(new Map(page), window, parseState(window, state))
const anyPage = fc
  .array(fc.tuple(anyWindow, anyState), { maxLength: 5 })
  .map((writes) => writes.reduce<PageState>((page, [window, state]) => write(page, window, state), new Map()))
const anyPair = fc.tuple(
  fc.constantFrom('', '*', ...windows.keys()),
  fc.constantFrom('.', ':', ':mode', ':state'),
  text,
  text,
)
const anyQuery = fc.oneof(
  fc.string({ unit: text, maxLength: 30 }),
  fc
    .array(anyPair)
    .map((pairs) =>
      pairs.map(([owner, mark, name, value]) => `${owner}${mark}${mark[1] ? '' : name}=${value}`).join('&'),
    ),
)

describe('for any page state', () => {
  test('a window reads back what it wrote, after a trip through a URL', () => {
    const property = fc.property(anyPage, anyWindow, anyState, (before, window, state) => {
      const page = write(before, window, state)
      const query = encodeState(page)
      expect(new URL(`http://localhost/?${query}`).search.slice(1)).toBe(query)
      expect(decode(query)).toEqual(page)
      const written = parseState(window, state)
      expect(view(decode(query), window)).toEqual({
        ...written,
        parameters: new Map(Object.entries(written.parameters)),
      })
    })
    fc.assert(property, fuzzing(300))
  })

  test('the order in which it was built does not show in its address', () => {
    const property = fc.property(anyPage, (page) => {
      const rebuilt = INFOS.toReversed().reduce<PageState>((other, window) => {
        const state = readWindow(page, window)
        return write(other, window, {
          ...state,
          parameters: Object.fromEntries(Object.entries(state.parameters).reverse()),
        })
      }, new Map())
      expect(encodeState(rebuilt)).toBe(encodeState(page))
    })
    fc.assert(property, fuzzing(300))
  })

  test('the changed windows are those that read something else', () => {
    const textOf = (page: PageState, window: WindowInfo) =>
      encodeState(write(new Map(), window, readWindow(page, window)))
    const property = fc.property(anyPage, anyWindow, anyState, (before, window, state) => {
      const after = decode(encodeState(write(before, window, state)))
      const expected = INFOS.filter((each) => textOf(before, each) !== textOf(after, each)).map(({ id }) => id)
      expect(changedWindows(windows, before, after)).toEqual(new Set(expected))
    })
    fc.assert(property, fuzzing(300))
  })
})

test('any query gives a state that its windows allow, and whose address is a fixed point', () => {
  const property = fc.property(anyQuery, (query) => {
    const page = decode(query)
    for (const window of INFOS) parseState(window, readWindow(page, window))
    expect(decode(encodeState(page))).toEqual(page)
    expect(parseQuery(encodeState(page)).filter(([key]) => !isHubKey(windows, key))).toEqual([])
  })
  fc.assert(property, fuzzing(1000))
  expect(Object.keys(Object.prototype)).toEqual([])
})

describe('the page URL', () => {
  test.each([
    ['a.q=red+shoes&a.q=%E4%B8%AD', 'a.q=red+shoes&a.q=%E4%B8%AD'],
    ['a:state=MAXIMIZED&a%3Amode=edit&a.x=1&*.color=red', '*.color=red&a.x=1&a:mode=edit&a:state=maximized'],
    ['a.null=*null&a.none=*none&a.empty&a.text=**null', 'a.empty=&a.none=*none&a.null=*null&a.text=**null'],
    ['a:mode=view&a:state=normal&ab:mode=config&a:other=1&*:mode=edit', ''],
    ['utm_source=x&gone.x=1&.x=1&a=1&hub-window=a&a.color=private', ''],
    ['a.x=%zz&a.y=%E4%B8', 'a.x=%25zz&a.y=%EF%BF%BD'],
  ])('?%s has the canonical form ?%s', (query, canonical) => {
    expect(encodeState(decode(query))).toBe(canonical)
  })

  test.each([
    ['hub-window=a&a.new=1&hub-set=a.new', '*.color=red&a.new=1&a:mode=edit&ab.x=1'],
    ['hub-window=a&hub-copy=all&a.old=0&a.new=1&hub-set=a.new', '*.color=red&a.new=1&a.old=1&a:mode=edit&ab.x=1'],
    ['hub-window=a&hub-copy=all&ab.x=0&hub-set=*.color&hub-set=a:mode', 'a.old=1&ab.x=1'],
  ])('of the link ?%s makes only its own change to a newer state', (link, expected) => {
    const page = decode('*.color=red&a.old=1&a:mode=edit&ab.x=1')
    expect(encodeState(followLink(windows, page, new URLSearchParams(link)))).toBe(expected)
  })

  test('of a GET form has the fields in place of the parameters of the same name', () => {
    const page = applyFields(decode('a.q=old&a.page=2'), INFOS[0]!, parseQuery('q=1&q=2&color=red&__proto__=p'))
    expect(encodeState(page)).toBe('*.color=red&a.__proto__=p&a.page=2&a.q=1&a.q=2')
  })
})
