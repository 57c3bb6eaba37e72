// The annotations of Portlet 3.0.
import type { Annotation, JavaClass } from '../java/classes.js'
import { findAnnotation, type JavaIndex } from '../java/java-index.js'
import { leaf, qname, wrap } from './xml.js'

export const BEAN_METHODS: string[] = [
  'RenderMethod',
  'ActionMethod',
  'EventMethod',
  'ServeResourceMethod',
  'HeaderMethod',
]

/** An annotation, with the class in which its constants are looked up. */
export class Annotated {
  readonly #annotation: Annotation | undefined
  readonly #owner: JavaClass
  readonly #java: JavaIndex

  constructor(annotation: Annotation | undefined, owner: JavaClass, java: JavaIndex) {
    this.#annotation = annotation
    this.#owner = owner
    this.#java = java
  }

  texts(...keys: string[]): string[] {
    return this.#java.textsOf(this.#annotation, this.#owner, ...keys).filter((text) => text !== undefined)
  }

  text(...keys: string[]): string | undefined {
    return this.texts(...keys)[0]
  }

  nested(key: string): Annotated[] {
    const values = this.#annotation?.values.get(key) ?? []
    return values.flatMap((value) =>
      typeof value === 'object' && 'type' in value ? new Annotated(value, this.#owner, this.#java) : [],
    )
  }
}

const toQName = (name: Annotated | undefined): string => qname(name?.text('localPart'), name?.text('namespaceURI'))

function toPortlet(configuration: Annotated, owner: JavaClass): string {
  const localized = (name: string, key: string): string[] =>
    configuration.nested(key).map((each) => leaf(name, each.text('value'), each.text('locale')))
  const leaves = (name: string, from: Annotated, key: string): string[] =>
    from.texts(key).map((text) => leaf(name, text))
  const nested = (name: string, key: string, toChildren: (each: Annotated) => (string | string[])[]): string[] =>
    configuration.nested(key).map((each) => wrap(name, ...toChildren(each)))
  return wrap(
    'portlet',
    leaf('portlet-name', configuration.text('portletName') ?? owner.name),
    leaf('portlet-class', [owner.packageName, owner.name].filter(Boolean).join('.')),
    localized('display-name', 'displayName'),
    wrap('portlet-info', localized('title', 'title')),
    leaves('expiration-cache', configuration, 'cacheExpirationTime').filter((text) => />-?\d+</.test(text)),
    configuration.text('cacheScopePublic') === 'true' ? leaf('cache-scope', 'public') : '',
    leaves('resource-bundle', configuration, 'resourceBundle'),
    leaves('supported-locale', configuration, 'supportedLocales'),
    leaves('supported-public-render-parameter', configuration, 'publicParams'),
    nested('init-param', 'initParams', (each) => [leaves('name', each, 'name'), leaves('value', each, 'value')]),
    nested('supports', 'supports', (each) => [
      leaves('portlet-mode', each, 'portletModes'),
      leaves('window-state', each, 'windowStates'),
    ]),
    nested('security-role-ref', 'roleRefs', (each) => [
      leaves('role-name', each, 'roleName'),
      leaves('role-link', each, 'roleLink'),
    ]),
    nested('dependency', 'dependencies', (each) =>
      ['name', 'scope', 'version'].flatMap((name) => leaves(name, each, name)),
    ),
    wrap(
      'portlet-preferences',
      nested('preference', 'prefs', (each) => [
        leaves('name', each, 'name'),
        leaves('value', each, 'values'),
        leaves('read-only', each, 'isReadOnly'),
      ]),
    ),
  )
}

/** A descriptor for each configuration of this class. `classes` are its project's, one of which may define the shared names. */
export function configurationsOf(owner: JavaClass, classes: JavaClass[], java: JavaIndex): string[] {
  const single = findAnnotation(owner, 'PortletConfiguration')
  const configurations = single
    ? [new Annotated(single, owner, java)]
    : new Annotated(findAnnotation(owner, 'PortletConfigurations'), owner, java).nested('value')
  if (!configurations.length) return []
  const holder = classes.find((each) => findAnnotation(each, 'PortletApplication')) ?? owner
  const application = new Annotated(findAnnotation(holder, 'PortletApplication'), holder, java)
  const shared = [
    leaf('default-namespace', application.text('defaultNamespaceURI')),
    leaf('resource-bundle', application.text('resourceBundle')),
    ...application
      .nested('publicParams')
      .map((each) =>
        wrap('public-render-parameter', leaf('identifier', each.text('identifier')), toQName(each.nested('qname')[0])),
      ),
  ]
  return configurations.map((configuration) => wrap('portlet-app', toPortlet(configuration, owner), shared))
}

/** A method's annotation is enough to make a portlet. */
export const namesInBeanMethods = (owner: JavaClass, java: JavaIndex): string[] =>
  owner.methods
    .flatMap((method) =>
      new Annotated(findAnnotation(method, ...BEAN_METHODS), owner, java).texts('portletNames', 'portletName'),
    )
    .filter((name) => name !== '*')
