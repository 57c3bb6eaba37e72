import { describe, expect, it } from 'vitest'
import { readDescriptor } from '../../../hub-server/descriptor/index.js'
import { app, entry, mistake, NAMESPACE, portlet, read } from './samples.js'

const handles = (name: string) => `<supported-processing-event>${name}</supported-processing-event>`
const qname = (namespace: string, local: string) => `<qname xmlns:x="${namespace}">x:${local}</qname>`
const supports = '<supported-public-render-parameter>id</supported-public-render-parameter>'
const parameter = (body: string) =>
  `<public-render-parameter><identifier>id</identifier>${body}</public-render-parameter>`

describe('shared names', () => {
  it.each([
    [qname('urn:a', 'n'), '{urn:a}n'],
    ['<name>n</name>', 'n'],
    ['<qname>{urn:a}n</qname>', '{urn:a}n'],
    ['<qname xmlns="urn:a">n</qname>', '{urn:a}n'],
    [`<qname xmlns="${NAMESPACE}">n</qname>`, 'n'],
    ['<name>n</name><alias xmlns:y="urn:b">y:m</alias><alias>n</alias>', ['n', '{urn:b}m']],
  ])('resolves %s', (body, shared) => {
    expect(entry(supports, parameter(body)).publicParameters).toEqual({ id: shared })
  })

  it('takes the nearest declaration of a prefix', () => {
    const xml = `<portlet-app xmlns:x="urn:outer">${portlet(handles(qname('urn:inner', 'a')) + handles('<qname>x:b</qname>'))}</portlet-app>`
    expect(readDescriptor(xml).portlets[0]?.eventNames).toEqual({ a: '{urn:inner}a', b: '{urn:outer}b' })
  })

  it('warns of a parameter with no definition, and reports a definition with no portlet', () => {
    const { portlets, warnings } = read(supports, '<default-namespace>urn:d</default-namespace>')
    expect(portlets[0]?.publicParameters).toEqual({ id: '{urn:d}id' })
    expect(warnings).toHaveLength(1)
    expect(read('', parameter('<name>n</name>')).ignored).toMatchObject([{ element: 'public-render-parameter' }])
  })

  it('uses full names for events whose local names collide', () => {
    const publishes = `<supported-publishing-event>${qname('urn:a', 'f')}</supported-publishing-event>`
    const body = handles(qname('urn:a', 'e')) + handles(qname('urn:b', 'e')) + handles(qname('urn:a', 'f')) + publishes
    expect(entry(body).eventNames).toEqual({ '{urn:a}e': '{urn:a}e', '{urn:b}e': '{urn:b}e', f: '{urn:a}f' })
  })

  it('finds an event by its alias', () => {
    const definition = '<event-definition><name>new</name><alias>old</alias></event-definition>'
    expect(entry(handles('<name>old</name>'), definition).eventNames).toEqual({ old: ['new', 'old'] })
  })

  it('turns a wildcard into a family, with its defined members', () => {
    const definitions = `<event-definition>${qname('urn:a', 'cart.add')}<alias>put</alias></event-definition>
      <event-definition>${qname('urn:a', 'cartoon')}</event-definition>`
    expect(entry(handles(qname('urn:a', 'cart.')), definitions).eventNames).toEqual({
      'cart.*': '{urn:a}cart.*',
      'cart.add': ['{urn:a}cart.add', 'put'],
    })
  })

  it('bounds the work that wildcards cause', () => {
    const definitions = Array.from(
      { length: 1000 },
      (_, n) => `<event-definition><name>e${n}</name></event-definition>`,
    )
    const run = (wildcards: number) => read(handles('<name>w.</name>').repeat(wildcards), definitions.join(''))
    expect(run(1000).portlets).toHaveLength(1)
    expect(mistake(() => run(1001)).message).toContain('wildcards')
  })
})

describe('filters', () => {
  const filter = (name: string, body = '') =>
    `<filter><filter-name>${name}</filter-name><lifecycle>ACTION_PHASE</lifecycle>${body}</filter>`
  const map = (name: string, target: string) =>
    `<filter-mapping><filter-name>${name}</filter-name><portlet-name>${target}</portlet-name></filter-mapping>`
  const chain = (...parts: string[]) =>
    readDescriptor(app(parts.join(''))).filters.map(({ name, portlets }) => `${name}:${portlets}`)

  it('have phases, portlets and init parameters', () => {
    const phases = ['HEADER', 'RENDER', 'event', 'RESOURCE', 'ACTION'].map((p) => `<lifecycle>${p}_PHASE</lifecycle>`)
    const body = `${phases.join('')}<init-param><name>a</name><value>1</value></init-param>`
    expect(readDescriptor(app(filter('f', body) + map('f', 'p*'))).filters).toEqual([
      {
        name: 'f',
        phases: ['action', 'head', 'render', 'event', 'resource'],
        portlets: ['p*'],
        initParameters: { a: '1' },
      },
    ])
  })

  it('follow the ordinal, then the order of the mappings', () => {
    const mappings = map('c', '*') + map('b', '*') + map('a', '*')
    expect(chain(filter('a'), filter('b'), filter('c', '<ordinal>1</ordinal>'), mappings)).toEqual([
      'b:*',
      'a:*',
      'c:*',
    ])
  })

  it('keep the order for each portlet when a filter is mapped again', () => {
    const mappings = [map('a', 'p'), map('a', 'q'), map('b', '*'), map('a', 'r'), map('a', 'p'), map('b', 'p')]
    expect(chain(filter('a'), filter('b'), ...mappings)).toEqual(['a:p,q', 'b:*', 'a:r'])
  })

  it('report an unmapped filter, an unknown one and an unknown phase', () => {
    const body = filter('idle') + filter('f', '<lifecycle>RENDER</lifecycle>') + map('f', '*') + map('lost', '*')
    const { filters, ignored, warnings } = readDescriptor(app(body))
    expect(filters).toMatchObject([{ name: 'f', phases: ['action'] }])
    expect(ignored).toMatchObject([{ element: 'filter' }])
    expect(warnings).toMatchObject([{ element: 'lifecycle' }, { element: 'filter-mapping' }])
  })
})
