import { describe, expect, it } from 'vitest'
import { readDescriptor, readPages, readPlutoPages } from '../../../hub-server/descriptor/index.js'
import { app, mistake, portlet, utf8, utf16le } from './samples.js'

// "^" marks the place that the error must name.
const mistakes: [string, RegExp][] = [
  [app('<portlet>\n^</portlt>'), /<\/portlt> doesn't close the <portlet> of line \d.*Add <\/portlet>/],
  ['<portlet-app><portlet>\ntext^', /ends inside the <portlet>/],
  [app(portlet('', 'R^&D')), /&amp;/],
  [app(portlet('', '&lt; ^&& b')), /&amp;/],
  [app(portlet('', '^&nbsp;')), /never expanded/],
  [app(portlet('', '^&constructor;')), /never expanded/],
  [app(portlet('', 'a ^< b')), /&lt;/],
  [app(portlet('', '😀^\x0b😀')), /U\+000B/],
  [app('<portlet id=^a/>'), /name="value"/],
  [app('<!-- a ^-- b -->'), /hyphens/],
  [`^<?xml version="1.0"?>${app('')}`, /top of the file/],
  [`${app('')}^x`, /Remove it/],
  ['^WEB-INF/portlet.xml', /not its path/],
  ['^<liferay-portlet-app/>', /Pass WEB-INF\/portlet.xml/],
  [app('^<portlet/>'), /Add <portlet-name>/],
  [app('<portlet>^<portlet-name> </portlet-name></portlet>'), /is empty/],
  [app(`${portlet()}\n<portlet>^<portlet-name>p</portlet-name></portlet>`), /also named "p"\. Rename/],
  [app(portlet('^<expiration-cache>1h</expiration-cache>')), /whole number/],
  [app(portlet('^<init-param><value>1</value></init-param>')), /Add <name>/],
  [
    app(
      portlet(
        '<portlet-preferences><preference><name>a</name>^<read-only>ture</read-only></preference></portlet-preferences>',
      ),
    ),
    /true or false/,
  ],
  [app('<event-definition>^<qname>x:e</qname></event-definition>'), /Add xmlns:x=/],
  [app('^<event-definition><value-type>T</value-type></event-definition>'), /Add <qname>/],
]

describe.each(mistakes)('%s', (marked, fix) => {
  it.each([
    ['after a comment', '<!-- -->', '\n'],
    ['after blank lines and astral characters, with CRLF', '\n\n  <?xml version="1.0"?><!--😀\n😀😀-->', '\r\n'],
  ])('names its place and fix %s', (_, start, lineEnd) => {
    const before = (start + marked).split('^')[0]!.split('\n')
    const place = { line: before.length, column: [...before.at(-1)!].length + 1 }
    const file = (start + marked).replace('^', '').replaceAll('\n', lineEnd)
    for (const input of [file, utf8(file), utf16le(`\uFEFF${file}`)]) {
      const error = mistake(() => readDescriptor(input))
      expect(error).toMatchObject(place)
      expect(error.message).toContain(`line ${place.line}, column ${place.column}`)
      expect(error.message).toMatch(fix)
    }
  })
})

it('refuses an empty file, and what is no file', () => {
  expect(mistake(() => readDescriptor(new Uint8Array())).message).toContain('empty')
  expect(() => readDescriptor(Promise.resolve('') as never)).toThrow(TypeError)
})

describe('limits', () => {
  const LIMIT = 5 * 1024 * 1024

  it.each([
    [readDescriptor, app(portlet())],
    [readPlutoPages, '<render-config/>'],
    [readPages, '[]'],
  ])('%o takes 5 MB and no more', (read, file) => {
    expect(() => read(utf8(file.padEnd(LIMIT)))).not.toThrow()
    for (const input of [file.padEnd(LIMIT + 1), new Uint8Array(LIMIT * 10), 'é'.repeat(LIMIT / 2 + 1)]) {
      expect(mistake(() => read(input)).message).toContain('5 MB')
    }
  })

  it('reads thousands of portlets on one line', () => {
    const portlets = Array.from({ length: 20_000 }, (_, n) => portlet('<portlet-class>😀</portlet-class>', `p${n}`))
    expect(readDescriptor(app(portlets.join(''))).ignored).toHaveLength(20_000)
  })

  const nested = (levels: number, name = 'a') => app(`<${name}>`.repeat(levels - 1) + `</${name}>`.repeat(levels - 1))

  it('takes 100 levels', () => {
    expect(readDescriptor(nested(100)).ignored).toHaveLength(1)
  })

  it.each([101, 1000, 100_000])('refuses %i levels', (levels) => {
    expect(mistake(() => readDescriptor(nested(levels)))).toMatchObject({ line: 1, column: 311 })
    expect(mistake(() => readPages('['.repeat(levels)))).toMatchObject({ column: 101 })
  })

  it('counts levels as the parser does', () => {
    const deep = '<a>'.repeat(200)
    expect(
      readDescriptor(app(`<!--${deep}--><![CDATA[${deep}]]><?x ${deep}?>${'<b c=">"/>'.repeat(200)}`)),
    ).toBeDefined()
    for (const file of [
      app('<a b="/>">'.repeat(20_000)),
      nested(20_000, '\uFEFF'),
      `<!DOCTYPE a [<!--]>${nested(20_000)}`,
    ]) {
      expect(mistake(() => readDescriptor(file)).message).toContain('100 levels')
    }
  })

  it('does not take many unclosed elements for depth', () => {
    expect(mistake(() => readDescriptor(app(portlet('<supports>').repeat(200)))).message).toContain('Add </supports>')
  })
})
