import { describe, expect, it } from 'vitest'
import { definePortlet, type FilterMapping } from '../../../hub-server/definitions/portlet.js'
import { readDescriptor } from '../../../hub-server/descriptor/index.js'
import { app, cart, entry, NAMESPACE, portlet, read, shop } from './samples.js'

const modes = (...names: string[]) =>
  `<supports>${names.map((name) => `<portlet-mode>${name}</portlet-mode>`).join('')}</supports>`
const preferences = (body: string) => `<portlet-preferences>${body}</portlet-preferences>`

describe('portlets', () => {
  it.each([
    'http://java.sun.com/xml/ns/portlet/portlet-app_1_0.xsd',
    'http://java.sun.com/xml/ns/portlet/portlet-app_2_0.xsd',
    NAMESPACE,
    'https://jakarta.ee/xml/ns/portlet',
  ])('are read in the namespace %s', (namespace) => {
    const { portlets, warnings } = readDescriptor(shop.replace(NAMESPACE, namespace))
    expect(portlets).toStrictEqual([cart])
    expect(warnings).toEqual([])
  })

  it('fit definePortlet, and filters fit FilterMapping', () => {
    const { portlets, filters } = readDescriptor(shop)
    expect(definePortlet({ ...portlets[0]!, render: () => 'Hi' }).name).toBe('cart')
    const mappings: FilterMapping[] = filters.map((f) => ({ ...f, filter: (_, next) => next() }))
    expect(mappings[0]).toMatchObject({ phases: ['render'], portlets: ['*'] })
  })

  it('keep the file order, and hold only name, modes and preferences by default', () => {
    expect(readDescriptor(app(portlet('', 'z') + portlet('', '1'))).portlets).toStrictEqual([
      { name: 'z', modes: ['view'], preferences: {} },
      { name: '1', modes: ['view'], preferences: {} },
    ])
    expect(readDescriptor('<portlet-app/>').portlets).toEqual([])
  })

  it('have lower-case modes, once each, with view where it is declared or else first', () => {
    expect(entry(modes('HELP', 'View', 'help', '') + modes('Config')).modes).toEqual(['help', 'view', 'config'])
    expect(entry(modes('edit')).modes).toEqual(['view', 'edit'])
  })

  it('list only custom window states', () => {
    const states = '<supports><window-state>NORMAL</window-state><window-state>Pop_Up</window-state></supports>'
    expect(entry(states).windowStates).toEqual(['pop_up'])
  })

  it('keep empty values, missing values and the spaces inside a value', () => {
    const body = `<preference><name>none</name><read-only>False</read-only></preference>
      <preference><name>some</name><value/><value> a  b </value><value>&#160;</value></preference>`
    expect(entry(preferences(body)).preferences).toEqual({ none: [], some: ['', 'a  b', '\u00a0'] })
    expect(entry('<init-param><name>a</name></init-param>').initParameters).toEqual({ a: '' })
  })

  it.each(['__proto__', 'constructor', 'toString'])('take %s as any name', (name) => {
    const found = entry(
      `${preferences(`<preference><name>${name}</name><value>v</value></preference>`)}
      <init-param><name>${name}</name><value>v</value></init-param>
      <security-role-ref><role-name>${name}</role-name></security-role-ref>
      <supported-public-render-parameter>${name}</supported-public-render-parameter>
      <supported-processing-event><name>${name}</name></supported-processing-event><${name}/>`,
    )
    expect(Object.entries(found.preferences)).toEqual([[name, ['v']]])
    expect(Object.entries(found.initParameters!)).toEqual([[name, 'v']])
    for (const names of [found.roleLinks, found.publicParameters, found.eventNames]) {
      expect(Object.entries(names!)).toEqual([[name, name]])
    }
  })

  it('have cache settings and upload limits', () => {
    expect(entry('<expiration-cache>-1</expiration-cache>').cache).toEqual({ seconds: -1 })
    expect(entry('<cache-scope>PUBLIC</cache-scope>').cache).toEqual({ seconds: 0, scope: 'public' })
    const unlimited = read('<multipart-config><max-file-size>-1</max-file-size></multipart-config>')
    expect(unlimited.portlets[0]).not.toHaveProperty('limits')
    expect(unlimited.ignored[0]?.message).toContain('uploadBytes')
  })
})

describe('texts', () => {
  it('gives titles by locale, with the unlabelled one as the fallback', () => {
    const { title } = entry('<portlet-info><title xml:lang="pt_br">Cesto</title><title>Cart</title></portlet-info>')
    expect(Object.entries(title!)).toEqual([
      ['en', 'Cart'],
      ['pt-BR', 'Cesto'],
    ])
    expect(entry('<portlet-info><title>Korb</title><title xml:lang="en">Cart</title></portlet-info>').title).toEqual({
      und: 'Korb',
      en: 'Cart',
    })
  })

  it('falls back on the display name, and joins wrapped lines', () => {
    const body = '<display-name>My\n    cart</display-name><portlet-info><title/></portlet-info>'
    expect(entry(body).title).toBe('My cart')
  })

  it('puts other texts and the supported locales into messages', () => {
    const body = `<description xml:lang="de">Lang</description><supported-locale>ja_JP_JP, fr</supported-locale>
      <portlet-info><short-title>S</short-title><keywords>a,b</keywords></portlet-info>`
    expect(Object.entries(entry(body).messages!)).toEqual([
      ['en', { 'javax.portlet.short-title': 'S', 'javax.portlet.keywords': 'a,b' }],
      ['de', { 'javax.portlet.description': 'Lang' }],
      ['ja-JP', {}],
      ['fr', {}],
    ])
  })
})

describe('notes', () => {
  it.each([
    ['<portlet-class>a.B</portlet-class>', /"a\.B".*definePortlet/],
    ['<resource-bundle>Texts</resource-bundle>', /"Texts".*messages/],
    ['<container-runtime-option><name>escapeXml</name></container-runtime-option>', /"escapeXml"/],
    ['<listener><listener-class>a.L</listener-class></listener>', /"a\.L".*listeners/],
    ['<supports><mime-type>text/vnd.wap.wml</mime-type></supports>', /always HTML/],
    ['<portlet-mode>edit</portlet-mode>', /unknown inside <portlet>/],
    ['<x:supports xmlns:x="urn:vendor">1</x:supports>', /<x:supports>.*unknown/],
    ['<portlet-name>second</portlet-name>', /Another <portlet-name>/],
    ['<init-param><name/><value/></init-param>', /empty/],
  ])('report %s as ignored', (body, message) => {
    expect(read(`\n\n${body}`).ignored).toEqual([
      { line: 3, element: expect.any(String), message: expect.stringMatching(message) },
    ])
  })

  it.each([
    ['<cache-scope>shared</cache-scope>', {}],
    ['<expiration-cache>-5</expiration-cache>', { cache: { seconds: 0 } }],
    ['<expiration-cache>@cache.seconds@</expiration-cache>', {}],
    ['<supported-locale>English</supported-locale>', {}],
    ['<init-param><name>a</name>></init-param>', { initParameters: { a: '' } }],
    [
      '<init-param><name>a</name><value>1</value></init-param><init-param><name>a</name><value>2</value></init-param>',
      { initParameters: { a: '2' } },
    ],
  ])('warn of %s and read on', (body, rest) => {
    const { portlets, warnings } = read(`\n${body}`)
    expect(portlets).toEqual([{ name: 'p', modes: ['view'], preferences: {}, ...rest }])
    expect(warnings).toMatchObject([{ line: 2 }])
  })
})
