import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseReply, type Reply } from '../../hub-protocol/messages.js'
import { fuzzing } from '../support/hub-fuzz.js'

const SAMPLES: Reply[] = [
  {
    hub: 1,
    state: 'a.x=1',
    windows: [{ id: 'a', markup: '<p></p>', renderData: { content: '{}', mimeType: 'application/json' } }],
    head: [{ key: 'chart', markup: '<link>' }],
  },
  { hub: 1, redirect: 'https://pay.example/' },
  { hub: 1, error: { code: 'login', message: 'Log in first', status: 401 }, redirect: '/login' },
]

/** All that the hub and `dom` take on trust from a reply. */
function expectUsable({ error, redirect, state, windows = [], head = [] }: Reply): void {
  const texts = [
    ...(error ? [error.code, error.message] : [redirect ?? state]),
    ...head.map(({ markup }) => markup),
    ...windows.flatMap(({ id, markup = '', renderData: data }) => [
      id,
      markup,
      ...(data ? [data.content, data.mimeType] : []),
    ]),
  ]
  expect(texts.filter((text) => typeof text !== 'string')).toEqual([])
  if (redirect != null) expect(String(redirect)).toMatch(/^(\/|https?:)/)
}

test('a whole reply is read as it is, and no shorter part of it is', () => {
  for (const sample of SAMPLES) {
    const text = JSON.stringify(sample)
    expect(parseReply(text)).toEqual(sample)
    expect([...text].flatMap((_, length) => parseReply(text.slice(0, length)) ?? [])).toEqual([])
  }
})

test('a reply with any value in any place is refused or usable', () => {
  const property = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.nat(),
    fc.jsonValue({ maxDepth: 2 }),
    (sample, place, value) => {
      let count = 0
      JSON.stringify(sample, (_, each) => ++count && each)
      let index = 0
      const reply = parseReply(JSON.stringify(sample, (_, each) => (index++ === place % count ? value : each)))
      if (reply) expectUsable(reply)
    },
  )
  fc.assert(property, fuzzing(2000))
})

test('a reply with any text spliced in is refused or usable', () => {
  const property = fc.property(
    fc.constantFrom(...SAMPLES),
    fc.nat(200),
    fc.nat(9),
    fc.string(),
    (sample, at, cut, noise) => {
      const text = JSON.stringify(sample)
      const reply = parseReply(text.slice(0, at) + noise + text.slice(at + cut))
      if (reply) expectUsable(reply)
    },
  )
  fc.assert(property, fuzzing(2000))
})

test.each([
  '{"hub":1,"state":"","error":{}}',
  '{"hub":1,"state":"","error":"failed"}',
  '{"hub":1,"error":{"message":"No code"}}',
  '{"hub":1,"state":"","head":1}',
  '{"hub":1,"state":"","head":[null]}',
  '{"hub":1,"state":"","windows":[{"id":"a","renderData":{}}]}',
  '{"hub":1,"state":"","redirect":""}',
  '{"hub":1,"redirect":"data:text/html,x"}',
  '{"hub":1}',
  'null',
])('%s is refused', (text) => {
  expect(parseReply(text)).toBeUndefined()
})
