import { describe, expect, it, vi } from 'vitest'
import { readDescriptor, readPages, readPlutoPages } from '../../../hub-server/descriptor/index.js'
import {
  app,
  cart,
  mistake,
  NAMESPACE,
  pages,
  pluto,
  portlet,
  shop,
  utf8,
  utf16be,
  utf16le,
  utf32le,
  windows1252,
} from './samples.js'

const BOM = '\uFEFF'
const declare = (encoding: string, text = shop) => text.replace('UTF-8', encoding)

describe.each<[string, (text: string) => string | Uint8Array | ArrayBuffer]>([
  ['UTF-8', utf8],
  ['an ArrayBuffer', (text) => utf8(text).buffer],
  ['a part of a buffer', (text) => utf8(`xx${text}yy`).subarray(2, -2)],
  ['a string with a byte-order mark', (text) => BOM + text],
  ['UTF-8 with a byte-order mark', (text) => utf8(BOM + text)],
  ['a mark that contradicts the declaration', (text) => utf8(BOM + declare('ISO-8859-1', text))],
  ['UTF-16LE', (text) => utf16le(BOM + declare('UTF-16', text))],
  ['UTF-16BE', (text) => utf16be(BOM + text)],
  ['UTF-16LE with no mark', utf16le],
  ['UTF-16BE with no mark', utf16be],
  ['UTF-32LE', (text) => utf32le(BOM + text)],
  ['UTF-32BE', (text) => utf32le(BOM + text).swap32()],
  ['UTF-8 that still declares UTF-16', (text) => utf8(declare('utf-16', text))],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['blank lines first', (text) => utf8(`${BOM}\r\n \t\n${text}`)],
])('%s', (_, save) => {
  it('reads the same in all three readers', () => {
    expect(readDescriptor(save(shop)).portlets).toEqual([cart])
    expect(readPlutoPages(save(pluto))[0]?.title).toBe('Café Shop')
    expect(readPages(save(JSON.stringify(pages, null, 2)))).toEqual(pages)
  })
})

describe('a descriptor', () => {
  const eachText = (change: string) => shop.replace(/>([^<>\n]+)</g, `>${change}<`)
  const lines = shop.split('\n')

  it.each<[string, string | Uint8Array]>([
    ['windows-1252', windows1252(declare('windows-1252'))],
    ["Java's name for it, after blank lines", windows1252('\n'.repeat(2000) + declare('Cp1252'))],
    ['ISO-8859-15', Buffer.from(declare('ISO8859_15').replace('€', '\xa4'), 'latin1')],
    ['a declared encoding in a string', declare('ISO-8859-1')],
    ['a lost character in a comment', `${declare('ISO-8859-1')}<!-- \uFFFD -->`],
    ['comments', eachText('<!-- <a> -->$1<!-- b -->').replace('Café', 'Ca<!-- -->fé')],
    ['CDATA', eachText(' <![CDATA[$1]]> ')],
    ['padded text', eachText('\n\t $1 \n')],
    ['character references', shop.replace('é', '&#xE9;').replace('€', '&#8364;')],
    ['prefixes', shop.replace(/<(\/?)(?=[a-z])/g, '<$1p:').replace('xmlns=', 'xmlns:p=')],
    ['no namespace', shop.replace(`xmlns="${NAMESPACE}"`, '')],
    ['no declaration', lines.slice(1).join('\n')],
    [
      'elements out of order',
      [
        ...lines.slice(0, 2),
        ...lines.slice(25, 30).reverse(),
        lines[2],
        ...lines.slice(4, 24),
        lines[3],
        lines[24],
        lines[30],
      ].join('\n'),
    ],
    ['a DOCTYPE', shop.replace('?>', `?><!DOCTYPE portlet-app [<!ENTITY a "<b>"> <!-- it's -->]>`)],
  ])('reads the same with %s', (_, file) => {
    expect(readDescriptor(file).portlets).toEqual([cart])
  })

  it('is read in a multi-byte legacy encoding', () => {
    const file = Buffer.from(`<?xml version='1.0' encoding='MS932'?>${app(portlet('', '\x93\xfa\x96\x7b'))}`, 'latin1')
    expect(readDescriptor(file).portlets[0]?.name).toBe('日本')
  })

  it('makes no request and expands no entity', () => {
    const fetch = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('No request is expected'))
    expect(readDescriptor(`<!DOCTYPE portlet-app SYSTEM "portlet.dtd">${app(portlet())}`).portlets).toHaveLength(1)
    for (const entity of ['"text"', 'SYSTEM "part.xml"']) {
      const file = `<!DOCTYPE portlet-app [<!ENTITY e ${entity}>]>${app(portlet('', '&e;'))}`
      expect(mistake(() => readDescriptor(file)).message).toContain('never expanded')
    }
    expect(fetch).not.toHaveBeenCalled()
    fetch.mockRestore()
  })

  it.each<[string, string | Uint8Array, object, RegExp]>([
    ['an undeclared legacy encoding', windows1252(shop), { line: 6, column: 45 }, /not valid UTF-8.*declare/],
    ['an unknown encoding', utf8(`\n${declare('Klingon')}`), { line: 2, column: 31 }, /"Klingon"/],
    ['half a character', utf16le(`${BOM}<a>`).subarray(0, -1), { line: 1, column: 3 }, /UTF-16LE/],
    ['a wrongly decoded string', windows1252(declare('Cp1252')).toString(), { line: 6, column: 45 }, /Pass the bytes/],
    ['UTF-16 decoded as UTF-8', utf16le(BOM + shop).toString(), { line: 1, column: 1 }, /Pass the bytes/],
  ])('is refused for %s', (_, file, place, message) => {
    expect(mistake(() => readDescriptor(file))).toMatchObject({ ...place, message: expect.stringMatching(message) })
  })
})
