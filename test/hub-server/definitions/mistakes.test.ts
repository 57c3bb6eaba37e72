import { createPortal, DefinitionError } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'

const render = () => 'text'
const good = { name: 'good', render }

function mistakesOf(options: unknown): readonly string[] {
  try {
    createPortal(options as never)
    return []
  } catch (error) {
    if (error instanceof DefinitionError) return error.mistakes
    throw error
  }
}
const naming = (...parts: string[]) => parts.map((part) => expect.stringContaining(part))

describe('createPortal names a mistake', () => {
  it.each<[string, object]>([
    ['"rendr" is unknown; the keys are name', { rendr: render }],
    ['"render" must be a function', { render: 'text' }],
    ['"render" needs a function for mode "view"', { render: { edit: render } }],
    ['"render" needs a function for mode "help"', { modes: ['HELP'], render: { view: render } }],
    ['"modeRoles" names mode "edit"', { modeRoles: { edit: ['a'] } }],
    ['"modeRoles" can\'t guard "view"', { modeRoles: { view: ['a'] } }],
    ['"renderData" needs a "resource"', { renderData: true, resource: { other: render } }],
    ['"publicParameters" has two local names for "x"', { publicParameters: { a: 'x', b: 'x' } }],
    ['"preferences" must be', { preferences: { size: '10' } }],
    ['"preferences" must be', { preferences: { size: { values: [], readonly: true } } }],
    ['"title" must be', { title: {} }],
    ['"cache" must be', { cache: { seconds: 5, scope: 'shared' } }],
    ['"filters" must be', { filters: [{ filter: render, phases: ['header'] }] }],
    ['"events" must be', { events: render }],
    ['"limits": "uploadBytes" must be a number', { limits: { uploadBytes: '1 MB' } }],
  ])('in a portlet: %s', (part, change) => {
    expect(mistakesOf({ pages: [], portlets: [{ ...good, ...change }] })).toEqual(naming(`Portlet "good": ${part}`))
  })

  it.each<[string, object]>([
    ['Page "shop": "path" must be', { path: 'shop' }],
    ['serves its own files at /_hub', { path: '/_hub/a' }],
    ['parameter ":id" twice', { path: '/:id/:id' }],
    ['".."', { path: '/a/../b' }],
    ['window id "my-cart" must be a JavaScript identifier', { windows: { 'my-cart': good } }],
    ['window "a": "portlet" must be', { windows: { a: undefined } }],
    ['window "a": "titel" is unknown', { windows: { a: { portlet: good, titel: 'A' } } }],
    ['window "a": no portlet is named "cart"', { windows: { a: 'cart' } }],
    ['The portlet in Page "/", window "a": "name" must be', { windows: { a: { render } } }],
    ['places window "b", which is not in "windows"', { layout: ['b'] }],
    ['places window "a" twice', { layout: [['a', 'a']] }],
    ['widths from 1 to 12', { layout: [[{ windows: ['a'], width: 13 }]] }],
  ])('in a page: %s', (part, change) => {
    expect(mistakesOf({ pages: [{ path: '/', windows: { a: good }, ...change }] })).toEqual(naming(part))
  })

  const page = (path: string, id?: string) => ({ path, id, windows: {} })
  const application = (name: string, ...portlets: unknown[]) => ({ name, portlets })
  it.each<[string, object]>([
    ['"pages" must be an array', { pages: undefined }],
    ['Page 1 must be an object, but is null', { pages: [null] }],
    ['same path as page "/a/:x"', { pages: [page('/a/:x'), page('/a/:y/')] }],
    ['same id as page "/a"', { pages: [page('/a'), page('/b', '/a')] }],
    ['"store" must be a store', { store: {} }],
    ['"publicUrl" must be', { publicUrl: '/portal' }],
    ['"allowedOrigins" must be', { allowedOrigins: ['https://app.invalid/'] }],
    ['"locales" must be', { locales: ['en_US'] }],
    ['"cacheBytes" must be a number', { limits: { cacheBytes: 'plenty' } }],
    ['"handlerMS" is unknown', { limits: { handlerMS: 5 } }],
    ['Two applications are named "a"', { applications: [application('a'), application('a')] }],
    ['"good" is listed twice', { applications: [application('a', good), application('b', good)] }],
    [
      'in application "a" must be an object, but is undefined',
      { applications: [application('a', undefined, undefined)] },
    ],
    ['Application "a": "files" must be', { applications: [{ ...application('a'), files: { 'a.json': { a: 1 } } }] }],
    [
      'several portlets are named "good"; write "application/good"',
      {
        applications: [application('a', good), application('b', { ...good })],
        pages: [{ path: '/', windows: { a: 'good' } }],
      },
    ],
  ])('in the whole: %s', (part, change) => {
    expect(mistakesOf({ pages: [], ...change })).toEqual(naming(part))
  })
})

describe('createPortal checks all at once', () => {
  it('so that no mistake hides another, or causes a false one', () => {
    const cart = { name: 'cart', title: 5, render: { edit: render }, limits: { formBytes: -1 } }
    const options = {
      onError: 'log',
      applications: [{ name: 'shop', logger: {}, portlets: [cart, good] }],
      pages: [
        { path: '/a', hidden: 'yes', windows: { a: 'shop/cart', b: 'shop/good', c: 'lost' }, layout: ['z'] },
        { path: '/a', windows: { a: 'cart' } },
      ],
    }
    expect(mistakesOf(options)).toEqual(
      naming(
        '"onError"',
        '"logger"',
        '"title"',
        'mode "view"',
        '"formBytes"',
        '"hidden"',
        '"z"',
        'same path',
        '"lost"',
      ),
    )
  })

  it('and lists them in its message', () => {
    expect(() => createPortal({ pages: [{}] } as never)).toThrow(/\n- Page 1: "path" must .*\n- Page 1: "windows" must/)
  })

  it('and accepts two portlets of one name, and limits of 0 and Infinity', () => {
    const pages = [{ path: '/', windows: { a: good, b: { ...good } } }]
    for (const cacheBytes of [0, Infinity]) expect(mistakesOf({ pages, limits: { cacheBytes } })).toEqual([])
  })
})
