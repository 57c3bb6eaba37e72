// What a Spring portlet's context says in XML.
import type { Element } from '../../../hub-server/descriptor/files/element.js'
import { readXml } from '../../../hub-server/descriptor/files/xml.js'
import type { JavaClass } from '../java/classes.js'
import { findAnnotation } from '../java/java-index.js'
import type { Handler, JavaPortlet, JavaProject, Reader } from '../model.js'
import { findResource } from '../portlets/components.js'

export interface SpringContext {
  /** Those that it names, as beans or by their packages. */
  controllers: JavaClass[]
  /** Those that it maps itself. */
  handlers: Handler[]
  /** Those that its interceptors let in. */
  roles: string[]
}

export const isController = (owner: JavaClass): boolean =>
  !!findAnnotation(owner, 'Controller', 'RequestMapping') ||
  owner.methods.some((method) => findAnnotation(method, 'RenderMapping', 'ActionMapping'))

const allIn = (element: Element): Element[] => [element, ...element.children.flatMap(allIn)]
const entriesOf = (parent: Element): Element[] => parent.children.flatMap((map) => map.peek('entry'))
const keyOf = (entry: Element): string => entry.attribute('key') ?? ''
const valuesOf = (property: Element): string[] =>
  allIn(property).flatMap((each) => (each.attribute('value') ?? each.text).split(/[\s,]+/).filter(Boolean))

/** A property of a `HandlerMapping` picks a controller by the mode, by a parameter, or by both. */
function handlersOf(property: Element, file: string): Handler[] {
  const named = property.parent?.peek('property').find((each) => each.attribute('name') === 'parameterName')
  const [parameter = 'action'] = named ? valuesOf(named) : []
  const toViews = (parent: Element, mode?: string): Handler[] =>
    entriesOf(parent).map((entry) => ({
      kind: 'view',
      name: keyOf(entry),
      parameter,
      mode,
      place: { file, line: entry.line },
    }))
  switch (property.attribute('name')) {
    case 'portletModeMap':
      return entriesOf(property).map((entry) => ({
        kind: 'mode',
        name: keyOf(entry).toLowerCase(),
        place: { file, line: entry.line },
      }))
    case 'portletModeParameterMap':
      return entriesOf(property).flatMap((entry) => toViews(entry, keyOf(entry).toLowerCase()))
    case 'parameterMap':
      return toViews(property)
    default:
      return []
  }
}

export function readContext(
  { entry }: JavaPortlet,
  project: JavaProject,
  classes: JavaClass[],
  reader: Reader,
): SpringContext {
  const locations = entry.initParameters?.contextConfigLocation?.split(/[\s,;]+/).filter(Boolean) ?? [
    `${entry.name}-portlet.xml`,
    `${entry.name.replace(/\W/g, '')}-portlet.xml`,
  ]
  const elements = [...new Set(locations.flatMap((name) => findResource(project, name) ?? []))].flatMap((file) =>
    (reader.attempt(file, () => allIn(readXml(reader.tree.read(file)))) ?? []).map((element) => ({ element, file })),
  )
  const names = elements
    .flatMap(({ element }) => (element.attribute('class') ?? element.attribute('base-package'))?.split(/[\s,;]+/) ?? [])
    .map((name) => name.replace(/[.*]+$/, ''))
  return {
    controllers: classes.filter(
      (each) => isController(each) && names.some((name) => `${each.packageName}.${each.name}.`.startsWith(`${name}.`)),
    ),
    handlers: elements.flatMap(({ element, file }) => handlersOf(element, file)),
    roles: elements.flatMap(({ element }) =>
      element.attribute('name') === 'authorizedRoles' ? valuesOf(element) : [],
    ),
  }
}
