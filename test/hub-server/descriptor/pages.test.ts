import { describe, expect, it } from 'vitest'
import { readPages, readPlutoPages } from '../../../hub-server/descriptor/index.js'
import { mistake, pages, pluto, shop, windows1252 } from './samples.js'

describe('readPlutoPages', () => {
  const config = (body: string) => readPlutoPages(`<render-config>${body}</render-config>`)
  const windows = (...portlets: string[][]) => {
    const body = portlets.map(([context, name]) => `<portlet context="${context}" name="${name}"/>`)
    return config(`<page name="P">${body.join('')}</page>`)[0]!.windows
  }

  it('gives pages whose windows name context and portlet', () => {
    expect(readPlutoPages(pluto)).toEqual([
      {
        path: '/cafe-shop',
        title: 'Café Shop',
        home: true,
        windows: { shop_Cart: 'shop/Cart', shop_Catalog: 'shop/Catalog' },
      },
      { path: '/empty', title: 'Empty', windows: {} },
    ])
  })

  it('makes paths unique and safe', () => {
    const names = ['A b', 'a/b', 'A b 2', ':id?', '..', '商店', '帮助']
    const paths = config(names.map((name) => `<page name="${name}"/>`).join('')).map(({ path }) => path)
    expect(paths.slice(0, 4)).toEqual(['/a-b', '/a-b--2', '/a-b-2', '/id'])
    expect(new Set(paths).size).toBe(names.length)
    for (const path of paths) expect(path).toMatch(/^\/[a-z0-9-]+$/)
  })

  it('makes ids that are identifiers, and that no other portlet changes', () => {
    const names = ['a-b', 'a_b', 'a.b', '286', 'class', '__proto__', '商店']
    const portlets = ['/x', '/y', '/1.0', '/', ''].flatMap((context) => names.map((name) => [context, name]))
    const together = windows(...portlets)
    expect(Object.keys(together)).toHaveLength(portlets.length)
    for (const id of Object.keys(together)) expect(() => new Function(`'use strict'; let ${id}`)).not.toThrow()
    for (const portlet of portlets) expect(together).toMatchObject(windows(portlet))
  })

  it('keeps the ids that bookmarks hold', () => {
    expect(windows(['/x', 'p'], ['x/', 'p'], ['/', 'a'])).toEqual({ x_p: 'x/p', x_p__2: 'x/p', a_1r9wi7g: 'a' })
  })

  it('names mistakes', () => {
    expect(mistake(() => config('<page name="P">\n <portlet context="/x"/></page>'))).toMatchObject({
      line: 2,
      column: 2,
    })
    expect(mistake(() => config('<page/>')).message).toContain('name="…"')
    expect(mistake(() => readPlutoPages(shop)).message).toContain('readDescriptor')
  })
})

describe('readPages', () => {
  it('takes an array, or an object that holds one', () => {
    expect(readPages(JSON.stringify(pages))).toStrictEqual(pages)
    expect(readPages(JSON.stringify({ $schema: 'pages.schema.json', pages }))).toStrictEqual(pages)
  })

  it('reads escapes, null as missing, and __proto__ as a name', () => {
    const [page] = readPages('[{"path":"\\/caf\\u00e9","title":null,"windows":{"__proto__":"p"}}]')
    expect(Object.keys(page!)).toEqual(['path', 'windows'])
    expect(page?.path).toBe('/café')
    expect(Object.entries(page!.windows)).toEqual([['__proto__', 'p']])
  })

  it('does not guess a legacy encoding', () => {
    expect(mistake(() => readPages(windows1252('[\n"é"]')))).toMatchObject({ line: 2, column: 2 })
  })

  const page = (rest: string) => `[{"path":"/😀","windows":{"a":"p"},${rest}}]`
  const window = (body: string) => `{"pages":[{"path":"/","windows":{"cart":${body}}}]}`

  // "^" marks the place that the error must name.
  it.each([
    ['^', 'The file ends where a value should be'],
    ['[{}^,]', 'no comma before "]"'],
    ['[{} ^{}]', '"," or "]"'],
    ['[^// shop\n]', 'no comments'],
    ["[{^'path'", 'straight double quotes'],
    ['[{^path: 1}]', 'in double quotes'],
    ['["a^\n"]', 'not closed'],
    ['["C:^\\x"]', 'backslash'],
    ['^```json\n[]\n```', 'code fence'],
    ['[^NaN]', '"NaN" stands where a value should be'],
    ['[]^[]', 'one array'],
    [page('^"path":"/"'), 'stands twice'],
    ['^5', 'The file is 5. Write an array of pages'],
    ['^{"path":"/"}', 'single page'],
    ['[^{"path":"/"}]', 'pages[0] has no "windows"'],
    ['[{"path":^"shop","windows":{}}]', 'pages[0].path is "shop". Write a path that starts with "/"'],
    ['[{"path":"/","windows":{}},^{"path":"/","windows":{}}]', 'pages[1] has the path "/", as pages[0] does'],
    ['[{"path":"/","windows":{^"my-cart":"p"}}]', 'pages[0].windows["my-cart"] has an id that is no JavaScript'],
    [page('^"template":"t"'), 'pages[0].template is not a known key'],
    [page('"hidden":^"true"'), 'without quotes'],
    [page('"roles":^"admin"'), 'Write an array'],
    [page('"title":{"en":^1}'), 'pages[0].title.en is 1'],
    [page('"layout":[["a",^"toString"]]'), 'pages[0].layout[0][1] is "toString", which is no window'],
    [page('"layout":["a",^"a"]'), 'a second time'],
    [page('"layout":[[{"windows":["a"],"width":^13}]]'), 'from 1 to 12'],
    [window('^7'), 'pages[0].windows.cart is 7. Write the name of a portlet'],
    [window('{"portlet":"p","preferences":{"size":[^10]}}'), 'pages[0].windows.cart.preferences.size[0] is 10'],
  ])('names the place and the fix in %s', (marked, message) => {
    const error = mistake(() => readPages(`\uFEFF\r\n${marked.replace('^', '')}`))
    expect(error).toMatchObject({ line: 2, column: [...marked].indexOf('^') + 1 })
    expect(error.message).toContain(message)
  })
})

it('a window in JSON may have titleBar', () => {
  expect(readPages('[{ "path": "/", "windows": { "a": { "portlet": "a", "titleBar": false } } }]')[0]?.windows).toEqual(
    { a: { portlet: 'a', titleBar: false } },
  )
})
