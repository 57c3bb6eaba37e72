// Liferay's OSGi components, whose properties are texts such as "javax.portlet.name=menu".
import { readProperties } from '../../../hub-server/descriptor/files/properties.js'
import { addTo } from '../../../hub-server/support/collections.js'
import type { JavaClass } from '../java/classes.js'
import { findAnnotation, type JavaIndex } from '../java/java-index.js'
import type { JavaProject, Reader } from '../model.js'
import { leaf, qname, splitList, wrap } from './xml.js'

export interface Component {
  owner: JavaClass
  /** Simple names. */
  services: string[]
  /** The standard's keys are without `javax.portlet.` and `jakarta.portlet.`, and Liferay's without `com.liferay.portlet.`. */
  properties: Map<string, string[]>
  /** Set if a property is a constant that isn't in the source. */
  hasUnknown: boolean
}

export const findResource = ({ paths }: JavaProject, name: string): string | undefined =>
  paths.find((path) => `/${path}`.endsWith(`/${name.replace(/^classpath:|^\/+/g, '').replace(/^\//, '')}`))

export function readComponent(
  owner: JavaClass,
  project: JavaProject,
  java: JavaIndex,
  reader: Reader,
): Component | undefined {
  const annotation = findAnnotation(owner, 'Component')
  if (!annotation) return
  const texts = java.textsOf(annotation, owner, 'property')
  const files = java.textsOf(annotation, owner, 'properties').flatMap((name) => findResource(project, name ?? '') ?? [])
  const pairs = [
    ...files.flatMap((file) => [...(reader.attempt(file, () => readProperties(reader.tree.read(file))) ?? [])]),
    ...texts.map((text) => /^([^=:]*)(?::\w+)?\s*=(.*)/s.exec(text ?? '')?.slice(1) ?? []),
  ]
  const properties = new Map<string, string[]>()
  for (const [key, value = ''] of pairs)
    if (key) addTo(properties, key.trim().replace(/^(?:javax|jakarta|com\.liferay)\.portlet\./, ''), value.trim())
  const services = java
    .textsOf(annotation, owner, 'service')
    .map((type = '') => /(\w+)\s*\.\s*class$/.exec(type)?.[1] ?? '')
  return {
    owner,
    services: annotation.values.has('service') ? services : owner.interfaces,
    properties,
    hasUnknown: texts.includes(undefined),
  }
}

export const isPortlet = ({ services, owner, properties }: Component): boolean =>
  services.includes('Portlet') || (!services.length && properties.size > 0 && /Portlet$/.test(owner.superclass ?? ''))

function preferencesOf({ properties }: Component, project: JavaProject, reader: Reader): string {
  const [given = ''] = properties.get('preferences') ?? []
  const file = given.startsWith('classpath:') ? findResource(project, given) : undefined
  const text = file ? reader.source(file).text : given
  return /<portlet-preferences[\s>].*<\/portlet-preferences>/s.exec(text)?.[0] ?? ''
}

/** Without a name, Liferay takes that of the class. */
export function toDescriptor(component: Component, project: JavaProject, reader: Reader): string {
  const { owner, properties } = component
  const className = [owner.packageName, owner.name].filter(Boolean).join('.')
  const all = (key: string): string[] => properties.get(key) ?? []
  const first = (name: string, key = name): string => leaf(name, all(key)[0])
  const afterType = (name: string): string[] =>
    all(name)
      .flatMap((text) => splitList(text.replace(/^[^;]*;/, '')))
      .map((each) => leaf(name, each))
  const qualified = (key: string): string[][] => all(key).map((text) => text.split(';'))
  const events = (name: string): string[] =>
    qualified(name).map(([local, namespace]) => wrap(name, qname(local, namespace)))
  const parameters = qualified('supported-public-render-parameter')
  const initParameters = [...properties].filter(([key]) => key.startsWith('init-param.'))
  const portlet = wrap(
    'portlet',
    leaf('portlet-name', all('name')[0] || className.replaceAll('.', '_')),
    leaf('portlet-class', className),
    ['display-name', 'description', 'expiration-cache', 'resource-bundle'].map((name) => first(name)),
    initParameters.map(([key, [value]]) =>
      wrap('init-param', leaf('name', key.slice('init-param.'.length)), leaf('value', value)),
    ),
    wrap('supports', afterType('portlet-mode'), afterType('window-state')),
    all('info.title').map((title) => wrap('portlet-info', leaf('title', title))),
    all('security-role-ref')
      .flatMap(splitList)
      .filter((role, at, roles) => roles.indexOf(role) === at)
      .map((role) => wrap('security-role-ref', leaf('role-name', role))),
    events('supported-processing-event'),
    events('supported-publishing-event'),
    parameters.map(([id]) => leaf('supported-public-render-parameter', id)),
    preferencesOf(component, project, reader),
  )
  return wrap(
    'portlet-app',
    portlet,
    parameters.map(([id, namespace]) => wrap('public-render-parameter', leaf('identifier', id), qname(id, namespace))),
  )
}
